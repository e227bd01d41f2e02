// SEG-Y files built from the standard, not by the product.

/** A whole number as an IBM float, left unnormalised: its fraction is the number, and its exponent 6. */
const ibm = (value) => ((value < 0 ? 0xc6000000 : 0x46000000) + Math.abs(value)) >>> 0;

const WRITERS = {
  1: [4, (view, at, value, little) => view.setUint32(at, ibm(value), little)],
  2: [4, (view, at, value, little) => view.setInt32(at, value, little)],
  3: [2, (view, at, value, little) => view.setInt16(at, value, little)],
  5: [4, (view, at, value, little) => view.setFloat32(at, value, little)],
  6: [8, (view, at, value, little) => view.setFloat64(at, value, little)],
  8: [1, (view, at, value) => view.setInt8(at, value)],
  11: [2, (view, at, value, little) => view.setUint16(at, value, little)],
};

export const SEGY_CODES = Object.keys(WRITERS).map(Number);

/** Each trace is { samples, fields }, with 32-bit fields by the standard's byte number. */
export function segyBytes(
  traces,
  { format = 5, little = false, texts = 0, statedSamples = traces[0].samples.length, traceSamples = 0 } = {},
) {
  const [width, write] = WRITERS[format];
  const traceBytes = 240 + width * traces[0].samples.length;
  const bytes = Buffer.alloc(3600 + 3200 * texts + traces.length * traceBytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  view.setUint16(3220, statedSamples, little);
  view.setUint16(3224, format, little);
  view.setInt16(3504, texts, little);
  traces.forEach(({ samples, fields = {} }, index) => {
    const start = 3600 + 3200 * texts + index * traceBytes;
    view.setUint16(start + 114, traceSamples, little);
    for (const [byte, value] of Object.entries(fields))
      view.setInt32(start + Number(byte) - 1, value, little);
    for (const [k, value] of samples.entries()) write(view, start + 240 + k * width, value, little);
  });
  return bytes;
}
