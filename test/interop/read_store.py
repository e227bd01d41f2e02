"""Reads a compact store (.rbt) by the description in docs/formats.md, with NumPy alone."""
import itertools
import json
import math
import struct
import zlib

import numpy as np


def unsealed(block):
    assert zlib.crc32(block[:-4]) == int.from_bytes(block[-4:], 'little')
    return block[:-4]


class Bits:
    def __init__(self, stream):
        self.bytes = itertools.chain(stream, itertools.repeat(0))
        self.range = 2**32 - 1
        self.value = int.from_bytes(bytes(itertools.islice(self.bytes, 4)), 'big')
        self.contexts = {}

    def read(self, *context):
        p, n = self.contexts.get(context, (32768, 0))
        bound = (self.range >> 16) * p
        bit = int(self.value >= bound)
        self.value, self.range = (self.value - bound, self.range - bound) if bit else (self.value, bound)
        while self.range < 2**24:
            self.value, self.range = 256 * self.value + next(self.bytes), 256 * self.range
        s = (n + 2).bit_length() - 1
        self.contexts[context] = (p - (p >> s) if bit else p + ((65536 - p) >> s), min(n + 1, 62))
        return bit

    def residual(self, a, b, c):
        m = min((abs(a) + abs(b) + abs(c)).bit_length(), 15)
        if not self.read('not zero', m):
            return 0
        negative, digits, size = self.read('negative', np.sign(a), np.sign(b + c)), 0, 1
        while digits < 29 and self.read('another', m, digits):
            digits += 1
        for place in reversed(range(digits)):
            size = 2 * size + self.read('digit', place)
        return -size if negative else size


def array_of(shape, item):
    """Each item comes from the ones before it along the last, middle and first axis."""
    padded = np.zeros(np.add(shape, 1), int)
    for i, j, k in np.ndindex(*shape):
        before = padded[i + 1, j + 1, k], padded[i + 1, j, k + 1], padded[i, j + 1, k + 1]
        padded[i + 1, j + 1, k + 1] = item(*map(int, before))
    return padded[1:, 1:, 1:]


def passes_of(shape):
    """Yields each pass's round, axis, new indices, and the known ones of every axis."""
    known = [[0], [0], [0]]
    for nth in itertools.takewhile(lambda _: tuple(map(len, known)) != shape, itertools.count()):
        for axis in (2, 1, 0):
            old = known[axis]
            new = [shape[axis] - 1] if len(old) == 1 < shape[axis] else [(a + b) // 2 for a, b in zip(old, old[1:]) if b > a + 1]
            if new:
                yield nth, axis, new, list(known)
                known[axis] = sorted(old + new)


def tile_of(data, r, t0, r0, dtype):
    if data[0] == 4:
        return np.frombuffer(data[1:], dtype).reshape(r.shape)
    if data[0] % 2 == 0:
        r, t0, r0 = np.ones(r.shape), 0, 1
    u, bits = np.zeros(r.shape), Bits(data[13:])
    quantum, u[0, 0, 0] = struct.unpack_from('<fd', data, 1)
    unreached = data[0] >= 2 and array_of(r.shape, lambda *before: bits.read('infinity', *before))
    passes = list(passes_of(r.shape))
    for nth, axis, new, known in passes:
        others = [known[other] for other in range(3) if other != axis]
        shape = (len(new), *map(len, others))
        q = array_of(shape, bits.residual) if bits.read('any') else np.zeros(shape)
        f = max(1 - (passes[-1][0] - nth) / 8, 1 / 2)
        planes, reaches, lines = np.moveaxis(u, axis, 0), np.moveaxis(np.maximum(r, r0), axis, 0), np.ix_(*others)
        for i, residuals in zip(new, q):
            first = max(min(sum(j < i for j in known[axis]) - 2, len(known[axis]) - 4), 0)
            used = known[axis][first:first + 4]
            weights = [math.prod(i - k for k in used if k != j) / math.prod(j - k for k in used if k != j) for j in used]
            predicted = sum(weight * planes[j][lines] for weight, j in zip(weights, used))
            planes[i][lines] = predicted + residuals * (quantum * f) / reaches[i][lines]
    return np.where(unreached, np.inf, t0 + r * u)


def chord2(degrees):
    h, s = degrees * (math.pi / 180) / 2, 1
    for p in range(20, 0, -2):
        s = 1 - s * (h * h) / (p * (p + 1))
    return np.square(2 * h * s)


def distances(places, source, radius):
    (x, y, z), (X, Y, Z) = np.meshgrid(*places, indexing='ij'), source
    if not radius:
        return np.sqrt((z - Z)**2 + ((y - Y)**2 + (x - X)**2))
    across = chord2(y - Y) + (1 - chord2(Y) / 2) * (1 - chord2(y) / 2) * chord2(x - X)
    return np.sqrt((z - Z)**2 + (radius - Z) * (radius - z) * across)


def read_store(path):
    """Returns the tables as [source, x, (y,) z], and the kinds of their tiles."""
    with open(path, 'rb') as file:
        data = file.read()
    magic, version, width, _, length = struct.unpack_from('<8sIIdI', data)
    assert (magic, version) == (b'RAYBEAMT', 1)
    at = 28 + length + 4
    head = json.loads(unsealed(data[:at])[28:])
    grid, count = head['grid'], len(head['sources'])
    lengths = np.frombuffer(unsealed(data[-4 * count - 8:]), '<u4')[:-1]

    def in_space(values, y):
        return values if len(values) == 3 else [values[0], y, values[1]]

    shape, spacing, origin = in_space(grid['shape'], 1), in_space(grid['spacing'], 0), in_space(grid['origin'], 0)
    places = [start + np.arange(n) * step for n, step, start in zip(shape, spacing, origin)]
    edges = [math.ceil(n / math.ceil(n / (65 if len(grid['shape']) == 2 else 33))) for n in shape]
    boxes = list(itertools.product(*([slice(first, first + edge) for first in range(0, n, edge)] for n, edge in zip(shape, edges))))
    tables, kinds = np.zeros((count, *shape), f'<f{width}'), set()
    for table, record_length in zip(tables, lengths):
        record, at = data[at:at + record_length], at + int(record_length)
        facts_end = 4 + int.from_bytes(record[:4], 'little')
        start = facts_end + 4 * len(boxes) + 4
        directory = unsealed(record[:start])
        point = (json.loads(directory[4:facts_end])['points'] or [{'position': origin, 'time': 0}])[0]
        r = distances(places, in_space(point['position'], 0), grid.get('radius'))
        for box, size in zip(boxes, np.frombuffer(directory[facts_end:], '<u4')):
            tile, start = unsealed(record[start:start + size]), start + int(size)
            table[box] = tile_of(tile, r[box], point['time'], 16 * spacing[2], tables.dtype)
            kinds.add(tile[0])
    return tables.reshape(count, *grid['shape']), kinds
