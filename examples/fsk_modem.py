"""A small modem program whose packet error rate has a closed form.

    chanlab ber --send 'python3 fsk_modem.py send 100 {sent.wav}' \\
        --receive 'python3 fsk_modem.py receive {received.wav}' --count '(\\d+) packets' \\
        --packets 100 --profile AWGN --snr 0:1:4

It sends one of two orthogonal tones for each bit, and decides for the stronger. Packets start at
known times, and end with a CRC. In white noise a bit is wrong with the probability
p = exp(-Eb/2N0) / 2, where Eb/N0 is the SNR in 3 kHz times 3000 / 250. So a packet of 128 bits is
lost with the probability 1 - (1 - p)^128.
"""

import sys
import wave
import zlib

import numpy as np

RATE_HZ = 8000
BIT_SAMPLES = 32  # 250 bit/s
TONES_HZ = (1250, 1750)
PAYLOAD_BYTES = 12
CRC_BYTES = 4
AMPLITUDE = 8000

TONES = np.exp(2j * np.pi * np.outer(TONES_HZ, np.arange(BIT_SAMPLES)) / RATE_HZ)


def with_crc(payload):
    return payload + zlib.crc32(payload).to_bytes(CRC_BYTES, "big")


def send(packets, path):
    payloads = np.random.default_rng(0)
    content = b"".join(with_crc(payloads.bytes(PAYLOAD_BYTES)) for _ in range(packets))
    bits = np.unpackbits(np.frombuffer(content, np.uint8))
    with wave.open(path, "wb") as file:
        file.setparams((1, 2, RATE_HZ, 0, "NONE", ""))
        file.writeframes((AMPLITUDE * TONES[bits].imag).round().astype("<i2").tobytes())


def receive(path):
    with wave.open(path) as file:
        audio = np.frombuffer(file.readframes(file.getnframes()), "<i2")
    bits = np.abs(audio.reshape(-1, BIT_SAMPLES) @ TONES.T).argmax(axis=1)
    packets = map(bytes, np.packbits(bits).reshape(-1, PAYLOAD_BYTES + CRC_BYTES))
    print(sum(each == with_crc(each[:PAYLOAD_BYTES]) for each in packets), "packets are right")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["send", packets, path] if packets.isdigit():
            send(int(packets), path)
        case ["receive", path]:
            receive(path)
        case _:
            sys.exit(__doc__)
