"""Sends and receives bursts of codec2's HF data modems, as 16-bit audio at 8 kHz.

    chanlab ber --send 'python3 codec2_data.py DATAC0 send 20' \\
        --receive 'python3 codec2_data.py DATAC0 receive' --count '(\\d+) packets' --packets 20 \\
        --format ri16 --rate 8000 --profile CCIR_poor --snr 0

The modes are DATAC0, DATAC1 and DATAC3. It only calls libcodec2, since Debian has the library but
not its data tools.
"""

import ctypes
import ctypes.util
import random
import sys

MODES = {"DATAC0": 14, "DATAC1": 10, "DATAC3": 12}
SAMPLE_BYTES = 2
CRC_BYTES = 2
SILENCE = bytes(8000 * SAMPLE_BYTES // 2)  # half a second between bursts

codec2 = ctypes.CDLL(ctypes.util.find_library("codec2") or sys.exit("libcodec2 is not installed"))
codec2.freedv_open.restype = ctypes.c_void_p
codec2.freedv_gen_crc16.restype = ctypes.c_uint16


def open_modem(mode):
    """Returns the modem, and the bytes in its frame."""
    modem = ctypes.c_void_p(codec2.freedv_open(MODES[mode]))
    return modem, codec2.freedv_get_bits_per_modem_frame(modem) // 8


def send(mode, packets):
    modem, frame_bytes = open_modem(mode)
    room = ctypes.create_string_buffer(1 << 17)
    output, payloads = sys.stdout.buffer, random.Random(0)
    output.write(SILENCE)
    for _ in range(packets):
        payload = payloads.randbytes(frame_bytes - CRC_BYTES)
        frame = payload + codec2.freedv_gen_crc16(payload, len(payload)).to_bytes(CRC_BYTES, "big")
        count = codec2.freedv_rawdatapreambletx(modem, room)
        output.write(room[: count * SAMPLE_BYTES])
        codec2.freedv_rawdatatx(modem, room, frame)
        output.write(room[: codec2.freedv_get_n_tx_modem_samples(modem) * SAMPLE_BYTES])
        count = codec2.freedv_rawdatapostambletx(modem, room)
        output.write(room[: count * SAMPLE_BYTES] + SILENCE)


def receive(mode):
    """The library gives only frames whose CRC is right."""
    modem, frame_bytes = open_modem(mode)
    codec2.freedv_set_frames_per_burst(modem, 1)
    frame, frames = ctypes.create_string_buffer(frame_bytes), set()
    while True:
        wanted = codec2.freedv_nin(modem) * SAMPLE_BYTES
        audio = sys.stdin.buffer.read(wanted)
        if len(audio) < wanted:
            break
        if codec2.freedv_rawdatarx(modem, frame, audio):
            frames.add(frame.raw)
    print(f"{len(frames)} packets received")


if __name__ == "__main__":
    match sys.argv[1:]:
        case [mode, "send", packets] if mode in MODES and packets.isdigit():
            send(mode, int(packets))
        case [mode, "receive"] if mode in MODES:
            receive(mode)
        case _:
            sys.exit(__doc__)
