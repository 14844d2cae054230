// Puts text into a PNG's metadata, as iTXt chunks (PNG specification, section 11.3).

/** The signature and the IHDR chunk, which must come first. */
const HEAD_BYTES = 33;
/** A chunk is its data's length, its type, its data and a CRC. All but the data take this many bytes each. */
const WORD_BYTES = 4;
/** The CRC-32 polynomial, with its bits reversed. */
const POLYNOMIAL = 0xedb88320;

/** @param {Uint8Array} bytes */
function crc32(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
  }
  return ~crc >>> 0;
}

/** @param {[string, string]} entry */
function chunk([keyword, text]) {
  // The five zeros end the keyword, and say: not compressed, by no method, no language, no translated keyword.
  const typeAndData = new TextEncoder().encode(`iTXt${keyword}\0\0\0\0\0${text.replaceAll("\0", "")}`);
  const bytes = new Uint8Array(typeAndData.length + 2 * WORD_BYTES);
  const words = new DataView(bytes.buffer);
  words.setUint32(0, typeAndData.length - WORD_BYTES);
  bytes.set(typeAndData, WORD_BYTES);
  words.setUint32(WORD_BYTES + typeAndData.length, crc32(typeAndData));
  return bytes;
}

/**
 * @param {Blob} blob A PNG.
 * @param {Record<string, string>} entries Texts by ASCII keyword, such as Title. Empty ones are left out.
 * @returns {Promise<Blob>}
 */
export async function withText(blob, entries) {
  const chunks = Object.entries(entries).filter(([, text]) => text);
  return new Blob([blob.slice(0, HEAD_BYTES), ...chunks.map(chunk), blob.slice(HEAD_BYTES)], { type: "image/png" });
}
