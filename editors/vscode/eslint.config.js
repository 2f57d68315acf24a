const js = require("@eslint/js");

module.exports = [
  js.configs.recommended,
  // `tsc` knows Node's globals, and checks names better.
  { languageOptions: { sourceType: "commonjs" }, rules: { "no-undef": "off" } },
];
