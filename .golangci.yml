version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - misspell
    - nolintlint
    - unconvert
  settings:
    errcheck:
      # Messages to a terminal or a buffered writer: the error, if any, surfaces at Flush.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    staticcheck:
      # Its defaults, less the advice to write out math.Pow(x, 2).
      checks: [all, -ST1000, -ST1003, -ST1016, -ST1020, -ST1021, -ST1022, -QF1005]
      # The equations read better without a package name on every operation.
      dot-import-whitelist:
        - swe-da/tools/kernelgen/expr
        - github.com/mmcloughlin/avo/operand
