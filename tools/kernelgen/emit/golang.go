package emit

import (
	"fmt"
	"math"
	"reflect"
	"strings"

	"swe-da/tools/kernelgen/expr"
)

// Types declares the kernels' argument types, with Lanes for each expression.
func Types(kernels []Kernel) string {
	var b strings.Builder
	seen := map[reflect.Type]bool{}
	var spell func(t reflect.Type) string
	spell = func(t reflect.Type) string {
		switch {
		case t.Kind() == reflect.Array:
			return fmt.Sprintf("[%d]%s", t.Len(), spell(t.Elem()))
		case t.Kind() != reflect.Struct:
			return "Lanes"
		case !seen[t]:
			seen[t] = true
			fields := ""
			for f := range t.Fields() {
				fields += strings.TrimSuffix(fmt.Sprintf("%s %s // %s", f.Name, spell(f.Type), f.Tag.Get("is")), " // ") + "\n"
			}
			fmt.Fprintf(&b, "type %s struct {\n%s}\n\n", t.Name(), fields)
		}
		return t.Name()
	}
	for _, k := range kernels {
		for _, t := range k.args {
			spell(t)
		}
	}
	return b.String()
}

// Dispatch declares each kernel as a choice among its versions.
func Dispatch(kernels []Kernel) string {
	var b strings.Builder
	b.WriteString("import \"swe-da/internal/numeric/simd\"\n\n")
	for _, k := range kernels {
		fmt.Fprintf(&b, `// %[1]s %[2]s
func %[1]s%[3]s {
	switch simd.Use {
	case simd.AVX512:
		%[4]sAVX512(%[5]s)
	case simd.AVX2:
		%[4]sAVX2(%[5]s)
	default:
		%[4]sGo(%[5]s)
	}
}

//go:noescape
func %[4]sAVX512%[3]s

//go:noescape
func %[4]sAVX2%[3]s

`, k.name, k.doc, k.signature(), lower(k.name), k.argNames())
	}
	return b.String()
}

// Portable declares each kernel as its Go version.
func Portable(kernels []Kernel) string {
	var b strings.Builder
	for _, k := range kernels {
		fmt.Fprintf(&b, "// %s %s\nfunc %[1]s%[3]s {\n%sGo(%s)\n}\n\n", k.name, k.doc, k.signature(), lower(k.name), k.argNames())
	}
	return b.String()
}

var goForms = map[expr.Op]string{
	expr.OpNeg:        "(-%s)",
	expr.OpAdd:        "(%s + %s)",
	expr.OpSub:        "(%s - %s)",
	expr.OpMul:        "(%s * %s)",
	expr.OpDiv:        "(%s / %s)",
	expr.OpSqrt:       "sqrt(%s)",
	expr.OpMax:        "larger(%s, %s)",
	expr.OpAnd:        "fromBits(bits(%s) & bits(%s))",
	expr.OpOr:         "fromBits(bits(%s) | bits(%s))",
	expr.OpAddBits:    "fromBits(bits(%s) + bits(%s))",
	expr.OpSubBits:    "fromBits(bits(%s) - bits(%s))",
	expr.OpShiftLeft:  "fromBits(bits(%s) << %s)",
	expr.OpShiftRight: "fromBits(bits(%s) >> %s)",
}

// Go writes the kernels as loops over the lanes.
func Go(kernels []Kernel) string {
	var b strings.Builder
	for _, k := range kernels {
		fmt.Fprintf(&b, "func %sGo%s {\nfor l := range Width {\n", lower(k.name), k.signature())
		uses := k.uses()
		text := map[expr.Expr]string{}
		spell := func(e expr.Expr) string {
			switch e.Op {
			case expr.OpConst:
				return goConstant(e)
			case expr.OpInput:
				return k.argName(e.Place.Arg) + e.Place.Path + "[l]"
			}
			return text[e]
		}
		for i, in := range k.code {
			e := in.node
			if in.to != nil {
				fmt.Fprintf(&b, "dst%s[l] = %s\n", in.to.Path, bare(spell(e)))
				continue
			}
			form := goForms[e.Op]
			for _, operand := range operands(e) {
				form = strings.Replace(form, "%s", spell(operand), 1)
			}
			text[e] = strings.Replace(form, "%s", fmt.Sprint(e.Bits), 1)
			if uses[e] > 1 || len(text[e]) > 100 {
				fmt.Fprintf(&b, "t%d := %s\n", i, bare(text[e]))
				text[e] = fmt.Sprintf("t%d", i)
			}
		}
		b.WriteString("}\n}\n\n")
	}
	return b.String()
}

// bare drops the brackets round a whole operation.
func bare(s string) string {
	if s[0] == '(' {
		return s[1 : len(s)-1]
	}
	return s
}

func goConstant(e expr.Expr) string {
	x := e.Value()
	if e != expr.Zero && !(math.Abs(x) > 1e-30 && math.Abs(x) < 1e30) {
		return fmt.Sprintf("fromBits(%#x)", e.Bits) // a pattern of bits, not a number
	}
	if x < 0 {
		return fmt.Sprintf("(%v)", x)
	}
	return fmt.Sprint(x)
}

// uses counts how often each value is read.
func (k Kernel) uses() map[expr.Expr]int {
	uses := map[expr.Expr]int{}
	for _, in := range k.code {
		if in.to != nil {
			uses[in.node]++
			continue
		}
		for _, operand := range operands(in.node) {
			uses[operand]++
		}
	}
	return uses
}
