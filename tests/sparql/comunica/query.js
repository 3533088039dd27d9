// node query.js QUERY SOURCE…  prints the rows as JSON. Comunica finds out what each source is.
const { QueryEngine } = require("@comunica/query-sparql");

async function main(query, ...sources) {
  const rows = await (await new QueryEngine().queryBindings(query, { sources })).toArray();
  const plain = (row) => Object.fromEntries([...row].map(([key, term]) => [key.value, term.value]));
  console.log(JSON.stringify(rows.map(plain)));
}

main(...process.argv.slice(2));
