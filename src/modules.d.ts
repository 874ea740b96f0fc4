// Data files import the same way in workerd (wrangler.toml), Node (src/cli/hooks.js) and the tests.
declare module '*.rule' {
  const text: string;
  export default text;
}
declare module '*.txt' {
  const text: string;
  export default text;
}
declare module '*.bin' {
  const bytes: ArrayBuffer;
  export default bytes;
}
declare module '*.wasm' {
  const compiled: WebAssembly.Module;
  export default compiled;
}
