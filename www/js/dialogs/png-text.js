// Text in a PNG's metadata, as iTXt chunks (PNG specification, section 11.3).

/** The signature and the IHDR chunk, which must come first. */
const HEAD_BYTES = 33;

/** @param {Uint8Array} bytes */
function crc32(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

/** @param {[string, string]} entry */
function chunk([keyword, text]) {
  // The five zeros end the keyword, and say: not compressed, by no method, no language, no translated keyword.
  const body = new TextEncoder().encode(`iTXt${keyword}\0\0\0\0\0${text.replaceAll("\0", "")}`);
  const bytes = new Uint8Array(body.length + 8);
  const numbers = new DataView(bytes.buffer);
  numbers.setUint32(0, body.length - 4);
  bytes.set(body, 4);
  numbers.setUint32(body.length + 4, crc32(body));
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
