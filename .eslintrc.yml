root: true
extends: eslint:recommended
env: { browser: true, es2020: true }
parserOptions: { ecmaVersion: 2020, sourceType: module }
# This ESLint is older than these two.
globals: { reportError: readonly, HTMLDialogElement: readonly }
rules:
  eqeqeq: error
  no-eval: error
  no-implied-eval: error
  no-shadow: error
  no-var: error
  prefer-const: error
  # Names and labels come from the drawing, and must stay text.
  no-restricted-properties:
    - error
    - property: innerHTML
    - property: outerHTML
    - property: insertAdjacentHTML
