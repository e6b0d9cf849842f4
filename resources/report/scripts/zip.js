// Packs text files into a zip archive, which is what a workbook is.

const CRC_STEPS = Uint32Array.from({ length: 256 }, (_, byte) => {
  let sum = byte;
  for (let bit = 0; bit < 8; bit++) sum = sum & 1 ? 0xedb88320 ^ (sum >>> 1) : sum >>> 1;
  return sum;
});

function crc32(bytes) {
  let sum = -1;
  for (let at = 0; at < bytes.length; at++) sum = CRC_STEPS[(sum ^ bytes[at]) & 255] ^ (sum >>> 8);
  return ~sum >>> 0;
}

// Each field is its width in bytes and its value.
function littleEndian(...fields) {
  return fields.flatMap(([width, value]) => Array.from({ length: width }, (_, at) => (value >>> (8 * at)) & 255));
}

// A zip holds the bare stream, without the two bytes before it and the four of the checksum after it.
async function deflated(bytes) {
  const stream = new Blob([bytes]).stream().pipeThrough(new CompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer()).subarray(2, -4);
}

export async function zipped(files, type) {
  const [parts, directory] = [[], []];
  let offset = 0;
  for (const [path, text] of Object.entries(files)) {
    const [name, bytes] = [path, text].map((each) => new TextEncoder().encode(each));
    const packed = await deflated(bytes);
    const format = littleEndian([2, 20], [2, 0], [2, 8], [2, 0], [2, 33]); // version 2.0, deflated, 1 January 1980
    const sizes = littleEndian([4, crc32(bytes)], [4, packed.length], [4, bytes.length], [2, name.length], [2, 0]);
    const head = Uint8Array.from([...littleEndian([4, 0x04034b50]), ...format, ...sizes, ...name]);
    const place = littleEndian([2, 0], [2, 0], [2, 0], [4, 0], [4, offset]);
    directory.push(...littleEndian([4, 0x02014b50], [2, 20]), ...format, ...sizes, ...place, ...name);
    parts.push(head, packed);
    offset += head.length + packed.length;
  }
  const count = [2, Object.keys(files).length];
  const end = littleEndian([4, 0x06054b50], [4, 0], count, count, [4, directory.length], [4, offset], [2, 0]);
  return new Blob([...parts, Uint8Array.from([...directory, ...end])], { type });
}
