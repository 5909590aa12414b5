// Validates a NodeSet2 file against the OPC Foundation's schema, loads it into node-opcua's address space,
// and writes what was loaded as JSON.   node read_nodeset.mjs NODESET.xml REPORT.json

import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

import { AddressSpace } from "node-opcua-address-space";
import { generateAddressSpace } from "node-opcua-address-space/nodeJS.js";
import { NodeClass } from "node-opcua-client";
import { nodesets } from "node-opcua-nodesets";
import { validateXML } from "xmllint-wasm";

const [file, report] = process.argv.slice(2);

const schema = readFileSync(join(dirname(nodesets.standard), "UANodeSet.xsd"), "utf8");
const { errors } = await validateXML({ xml: readFileSync(file, "utf8"), schema });

const space = AddressSpace.create();
// As in a server, so that the file's namespace has to move to another index.
space.registerNamespace("urn:plantloop:test:reader");
await generateAddressSpace(space, [nodesets.standard, file]);

const name = (node) => (node.nodeId.namespace ? node.nodeId.value : node.browseName.name);

function describe(node) {
  const references = {};
  for (const reference of node.allReferences()) {
    const kind = (reference.isForward ? "" : "inverse ") + name(space.findNode(reference.referenceType));
    (references[kind] ??= []).push(name(space.findNode(reference.nodeId)));
  }
  const isVariable = node.nodeClass === NodeClass.Variable;
  return {
    class: NodeClass[node.nodeClass],
    browseName: node.browseName.toString(),
    description: node.description?.text ?? "",
    eventNotifier: node.eventNotifier,
    references,
    ...(isVariable && {
      dataType: name(space.findNode(node.dataType)),
      accessLevel: node.accessLevel,
      value: node.readValue().value.value,
    }),
  };
}

const loaded = [...space.getNamespace("urn:plantloop").nodeIterator()];
const nodes = Object.fromEntries(loaded.map((node) => [name(node), describe(node)]));
writeFileSync(report, JSON.stringify({ schemaErrors: errors.map((error) => error.message), nodes }));
space.dispose();
