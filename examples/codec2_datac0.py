"""Sends and receives bursts of codec2's DATAC0 modem, as 16-bit audio at 8 kHz.

    python3 codec2_datac0.py send 200 |
        chanlab emulate - - --format ri16 --rate 8000 --profile CCIR_poor --snr 0 |
        python3 codec2_datac0.py receive

It only calls libcodec2, since Debian has the library but not its data tools.
"""

import ctypes
import ctypes.util
import random
import sys

DATAC0, SAMPLE_BYTES, CRC_BYTES = 14, 2, 2
SILENCE = bytes(8000 * SAMPLE_BYTES // 2)  # half a second between bursts

codec2 = ctypes.CDLL(ctypes.util.find_library("codec2"))
codec2.freedv_open.restype = ctypes.c_void_p
codec2.freedv_gen_crc16.restype = ctypes.c_uint16
modem = ctypes.c_void_p(codec2.freedv_open(DATAC0))
frame_bytes = codec2.freedv_get_bits_per_modem_frame(modem) // 8


def send(packets):
    room = ctypes.create_string_buffer(1 << 17)
    output, payloads = sys.stdout.buffer, random.Random(0)
    for _ in range(packets):
        payload = payloads.randbytes(frame_bytes - CRC_BYTES)
        frame = payload + codec2.freedv_gen_crc16(payload, len(payload)).to_bytes(CRC_BYTES, "big")
        count = codec2.freedv_rawdatapreambletx(modem, room)
        output.write(room[: count * SAMPLE_BYTES])
        codec2.freedv_rawdatatx(modem, room, frame)
        output.write(room[: codec2.freedv_get_n_tx_modem_samples(modem) * SAMPLE_BYTES])
        count = codec2.freedv_rawdatapostambletx(modem, room)
        output.write(room[: count * SAMPLE_BYTES] + SILENCE)


def receive():
    """The library gives only frames whose CRC is right."""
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
        case ["send", packets] if packets.isdigit():
            send(int(packets))
        case ["receive"]:
            receive()
        case _:
            sys.exit(__doc__)
