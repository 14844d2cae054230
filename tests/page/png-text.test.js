// Text in a PNG's metadata.
import assert from "node:assert/strict";
import { test } from "node:test";
import { crc32 } from "node:zlib";
import { PNG } from "pngjs";
import { withText } from "../../www/js/dialogs/png-text.js";

test("text goes into a PNG's metadata, and the picture stays as it was", async () => {
  const picture = Object.assign(new PNG({ width: 2, height: 1 }), { data: Buffer.from([1, 2, 3, 255, 4, 5, 6, 255]) });
  const marked = await withText(new Blob([PNG.sync.write(picture)]), { Title: "β ≤ 1", Author: "", Source: "#v1=a" });
  const bytes = Buffer.from(await marked.arrayBuffer());
  assert.deepEqual(PNG.sync.read(bytes).data, picture.data);
  const texts = [];
  for (let at = 8; at < bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    const end = at + 8 + bytes.readUInt32BE(at);
    const body = bytes.subarray(at + 4, end);
    assert.equal(bytes.readUInt32BE(end), crc32(body));
    if (String(body).startsWith("iTXt")) texts.push(String(body).slice(4));
  }
  assert.deepEqual(texts, ["Title\0\0\0\0\0β ≤ 1", "Source\0\0\0\0\0#v1=a"]);
});
