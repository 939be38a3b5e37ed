// Changes inputs at random. An input is text; the bytes of a binary file are its characters.

const TOKEN = /[\w?:.#-]+|\s+|./gsu;
const ODD = [
  ...['0', '-0', '-1', '0.5', '1e308', '1e999', '-1e999', '5e-324', 'NaN', '65536', '4294967296', '9007199254740993'],
  ...[
    'constructor',
    '__proto__',
    'toString',
    'null',
    'true',
    '',
    ' ',
    '\n',
    '\r',
    '\t',
    '\0',
    '\xff',
    '\ufeff',
    '\ud800',
  ],
  ...'(){}[]<>"\'&;:,=!?*#@$\\/|-',
];
const CLOSERS = { '(': ')', '[': ']', '{': '}' };
const LONGEST = 300_000;

/** The index after the bracket, element or single token that begins at `start`. */
function endOfGroup(tokens, start) {
  let depth = 0;
  for (let at = start; at < tokens.length; at++) {
    const [token, next] = [tokens[at], tokens[at + 1]];
    if (Object.hasOwn(CLOSERS, token) || (token === '<' && next !== '/')) depth++;
    else if (')]}'.includes(token) || (token === '/' && (next === '>' || tokens[at - 1] === '<'))) depth--;
    if (depth <= 0) return tokens[start] === '<' ? tokens.indexOf('>', at) + 1 || tokens.length : at + 1;
  }
  return tokens.length;
}

/** One to three changes to `input`. Some take words or whole groups from `other`. */
export function mutate(input, other, random) {
  const below = (limit) => Math.floor(random() * limit);
  const oneOf = (items) => items[below(items.length)] ?? '';
  const tokensOf = (text) => text.match(TOKEN) ?? [''];
  const groupIn = (tokens) => {
    const opening = tokens.flatMap((token, at) => ('([{<'.includes(token) && tokens[at + 1] !== '/' ? at : []));
    const start = opening.length > 0 && random() < 0.7 ? oneOf(opening) : below(tokens.length);
    return [start, endOfGroup(tokens, start)];
  };
  const [tokens, donor] = [tokensOf(input), tokensOf(other)];
  const lines = other.split(/(?<=\n)/);
  const replaceToken = (text) => tokens.splice(below(tokens.length), 1, text);
  const replaceGroup = (change) => {
    const [start, end] = groupIn(tokens);
    tokens.splice(start, end - start, change(tokens.slice(start, end).join('')));
  };
  const replaceWord = (text) => {
    tokens[oneOf(tokens.flatMap((token, at) => (/\w/.test(token) ? at : []))) || 0] = text;
  };
  const many = (text) => Math.floor(Math.min(oneOf([3, 40, 300, 5000, 100_000]), LONGEST / (text.length + 1)));

  const small = [
    () => replaceToken(oneOf(ODD)),
    () => replaceToken(oneOf(donor)),
    () => replaceToken(String.fromCharCode(below(256))),
    () => replaceWord(oneOf(ODD)),
    () => replaceWord(oneOf(donor.filter((token) => /\w/.test(token)))),
    () => tokens.splice(below(tokens.length), 0, oneOf(donor)),
    () => tokens.splice(tokens.findIndex((token) => token === '\n' && random() < 0.1) + 1, 0, oneOf(lines)),
    () => tokens.splice(below(tokens.length), 1 + below(8)),
    () => replaceGroup(() => ''),
    () => replaceGroup((group) => `${group} ${group}`),
    () => replaceGroup(() => donor.slice(...groupIn(donor)).join('')),
    () => replaceGroup((group) => `${group} ${donor.slice(...groupIn(donor)).join('')}`),
  ];
  const large = [
    () => tokens.splice(below(tokens.length)),
    () => replaceGroup((group) => group.repeat(many(group))),
    () => {
      const at = below(tokens.length);
      const run = tokens.slice(at, at + 1 + below(6)).join('');
      tokens.splice(at, 0, run.repeat(many(run)));
    },
    () =>
      replaceGroup((group) => {
        const [, open = '(', tag] = /^(<(\w+)[^>]*>|[([{]\S*\s?)?/.exec(group);
        const close = tag ? `</${tag}>` : CLOSERS[open[0]];
        const depth = many(open + close);
        return open.repeat(depth) + group + close.repeat(depth);
      }),
  ];
  for (let changes = 1 + below(2); changes > 0; changes--) oneOf(small)();
  if (random() < 0.05) oneOf(large)();
  return tokens.join('');
}
