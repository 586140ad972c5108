"""Writes frames in the formats of cameras and editors."""
import struct
import subprocess

import numpy as np
from PIL import Image


def packed(frame, bits):
    """Most significant bit first, without padding."""
    digits = np.unpackbits(frame.astype(">u2").reshape(-1, 1).view(np.uint8), axis=1)
    return np.packbits(digits[:, -bits:]).tobytes()


def deepened(frames, bits):
    return [frame.astype(np.uint16) << (bits - 8) for frame in frames]


def companded(frame):
    """Phantom's 10-bit codes, by ITU-R BT.709's curve."""
    light = frame / 255
    return (64 + 950 * np.where(light < 0.018, 4.5 * light, 1.099 * light**0.45 - 0.099)).round()


def video(frames, path, *options):
    height, width = frames[0].shape
    subprocess.run(["ffmpeg", "-v", "error", "-f", "rawvideo", "-pix_fmt", "gray", "-s", f"{width}x{height}",
                    "-r", "30", "-i", "-", "-threads", "1", *options, f"file:{path}"],
                   input=b"".join(frame.tobytes() for frame in frames), check=True)
    return path


def tiff(frames, path, **options):
    first, *rest = map(Image.fromarray, frames)
    first.save(path, save_all=True, append_images=rest, **options)
    return path


def tagged_tiff(pages, path, orientation=1, photometric=1):
    """What Pillow cannot write. A page of three dimensions is separate planes of colour."""
    content = bytearray(b"II*\0\0\0\0\0")
    link = 4
    for page in pages:
        planes = page.reshape(-1, *page.shape[-2:])
        count, height, width = planes.shape
        starts = [len(content) + k * planes[0].nbytes for k in range(count)]
        content += page.tobytes()
        tags = {256: [width], 257: [height], 258: [8 * page.itemsize], 262: [photometric], 273: starts,
                274: [orientation], 277: [count], 279: [planes[0].nbytes] * count, 284: [1 + (count > 1)]}
        if photometric == 3:
            tags[320] = [257 * level for level in range(256)] * 3
        entries = b""
        for tag, values in tags.items():
            entries += struct.pack("<HHII", tag, 4, len(values), len(content) if values[1:] else values[0])
            content += struct.pack(f"<{len(values)}I", *values)
        struct.pack_into("<I", content, link, len(content))
        content += struct.pack("<H", len(tags)) + entries + bytes(4)
        link = len(content) - 4
    path.write_bytes(content)
    return path


def with_display_matrix(path, a, b, c, d):
    """The column p and row q of an MP4 are shown at column a p + c q and row b p + d q."""
    movie = bytearray(path.read_bytes())
    struct.pack_into(">5i", movie, movie.rindex(b"tkhd") + 44, a << 16, b << 16, 0, c << 16, d << 16)
    path.write_bytes(movie)
    return path


def folder(frames, path, name="frame{}.png", numbers=None, **options):
    path.mkdir()
    for number, frame in zip(numbers or range(len(frames)), frames):
        Image.fromarray(frame).save(path / name.format(number), quality=95, compress_level=1, **options)
    return path


def cine(frames, path, bits=8, rate=10000, interval=1e-4):
    """A header, a bitmap's header, the set-up, the time stamps, the frames' offsets, and the frames."""
    (height, width), count = frames[0].shape, len(frames)
    packing = {10: 256, 12: 1024}.get(bits, 0)
    pixels = [packed(frame, bits) if packing else frame[::-1].astype(f"<u{bits // 8}").tobytes()
              for frame in (map(companded, frames) if bits == 10 else deepened(frames, bits))]
    setup = bytearray(1000)
    struct.pack_into("<2sH", setup, 140, b"ST", len(setup))
    struct.pack_into("<I", setup, 768, rate)
    stamps = struct.pack(f"<IHH{count}Q", 8 + 8 * count, 1002, 0,
                         *((1700000000 << 32) + round(k * interval * 2**32) for k in range(count)))
    offsets = 84 + len(setup) + len(stamps)
    notes = [struct.pack("<II", 8, len(frame)) + frame for frame in pixels]
    path.write_bytes(b"".join([
        struct.pack("<2sHHHiIiIIIIQ", b"CI", 44, 0, 1, 0, count, 0, count, 44, 84, offsets, 0),
        struct.pack("<IiiHHII16x", 40, width, height, 1, 8 if bits == 8 else 16, packing, len(pixels[0])),
        setup, stamps,
        struct.pack(f"<{count}Q", *(offsets + 8 * count + k * len(notes[0]) for k in range(count))),
        *notes]))
    return path


def mraw(frames, path, bits=12, header=".cihx", rate=10000, step=1):
    (height, width), count = frames[0].shape, len(frames)
    path.write_bytes(b"".join(frame.astype("<u2").tobytes() if bits == 16 else packed(frame, bits)
                              for frame in deepened(frames, bits)))
    path.with_suffix(header).write_text(
        f"#Camera Information Header\r\nRecord Rate(fps) : {rate}\r\nSave Step : {step}\r\n"
        f"Total Frame : {count}\r\nImage Width : {width}\r\nImage Height : {height}\r\nColor Bit : {bits}\r\n"
        if header == ".cih" else
        f"CIHX\0\1<cih><imageDataInfo><resolution><width>{width}</width><height>{height}</height>"
        f"</resolution><colorInfo><bit>{bits}</bit></colorInfo></imageDataInfo>"
        f"<frameInfo><totalFrame>{count}</totalFrame><skipFrame>{step}</skipFrame></frameInfo>"
        f"<recordInfo><recordRate>{rate}</recordRate></recordInfo></cih>\0")
    return path
