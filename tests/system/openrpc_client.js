// Checks the daemon's document with OpenRPC's own tools, and then calls it with their client.
const { Client, HTTPTransport, RequestManager } = require("@open-rpc/client-js");
const { MethodCallValidator, parseOpenRPCDocument } = require("@open-rpc/schema-utils-js");

async function main() {
  const [url, password] = process.argv.slice(2);
  const headers = { Authorization: `Bearer ${password}` };
  const client = new Client(new RequestManager([new HTTPTransport(url, { headers })]));
  // This holds the document to the meta-schema, and resolves its references.
  const document = await parseOpenRPCDocument(await client.request({ method: "rpc.discover" }));
  const validator = new MethodCallValidator(document);
  const good = { row: 2, text: "From OpenRPC" };

  await client.request({ method: "text", params: good });
  console.log(JSON.stringify({
    methods: document.methods.map((method) => method.name),
    good: validator.validate("text", good).length,
    bad: validator.validate("text", { row: 0, text: "x", align: "up" }).length,
    rows: (await client.request({ method: "screen", params: {} })).rows,
    refusal: await client.request({ method: "text", params: { row: 5, text: "x" } })
      .catch((error) => [error.code, error.data.kind]),
  }));
}

main();
