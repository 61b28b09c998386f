// Package emit turns expression graphs into kernels that work on eight values
// at once: in Go, in AVX2 and in AVX-512.
package emit

import (
	"fmt"
	"reflect"
	"runtime"
	"strings"

	"swe-da/tools/kernelgen/expr"
)

// Kernel is a function from structs of inputs to one struct of outputs.
type Kernel struct {
	name, doc string
	args      []reflect.Type // struct types; the first is the output
	code      []instruction
}

// instruction computes node, or stores it if to is set.
type instruction struct {
	node expr.Expr
	to   *expr.Place
}

// Trace runs fn, whose arguments are pointers to structs of expr.Expr and of
// arrays of them, and records what it assigns to the first.
func Trace(fn reflect.Value, doc string) Kernel {
	name := runtime.FuncForPC(fn.Pointer()).Name()
	k := Kernel{name: name[strings.LastIndex(name, ".")+1:], doc: doc}
	var args []reflect.Value
	for i := range fn.Type().NumIn() {
		arg := reflect.New(fn.Type().In(i).Elem())
		k.args = append(k.args, arg.Type().Elem())
		args = append(args, arg)
		if i > 0 {
			walk(arg.Elem(), i, func(v reflect.Value, p expr.Place) { v.Set(reflect.ValueOf(expr.Input(p))) })
		}
	}
	fn.Call(args)

	done := map[expr.Expr]bool{}
	var schedule func(e expr.Expr)
	schedule = func(e expr.Expr) {
		if done[e] || leaf(e) {
			return
		}
		done[e] = true
		for _, operand := range operands(e) {
			schedule(operand)
		}
		k.code = append(k.code, instruction{node: e})
	}
	walk(args[0].Elem(), 0, func(v reflect.Value, p expr.Place) {
		e, _ := reflect.TypeAssert[expr.Expr](v)
		if e == nil {
			panic(fmt.Sprintf("%s leaves %s unset", k.name, p.Path))
		}
		schedule(resolve(e))
		k.code = append(k.code, instruction{resolve(e), &p})
	})
	return k
}

// walk visits the expressions within v in the order that they lie in memory.
func walk(v reflect.Value, arg int, visit func(reflect.Value, expr.Place)) {
	index := 0
	var descend func(v reflect.Value, path string)
	descend = func(v reflect.Value, path string) {
		switch v.Kind() {
		case reflect.Struct:
			for i := range v.NumField() {
				descend(v.Field(i), path+"."+v.Type().Field(i).Name)
			}
		case reflect.Array:
			for i := range v.Len() {
				descend(v.Index(i), fmt.Sprintf("%s[%d]", path, i))
			}
		default:
			visit(v, expr.Place{Arg: arg, Index: index, Path: path})
			index++
		}
	}
	descend(v, "")
}

func leaf(e expr.Expr) bool { return e.Op == expr.OpConst || e.Op == expr.OpInput }

// resolve looks through aliases, which only differentiation needs.
func resolve(e expr.Expr) expr.Expr {
	for e.Op == expr.OpAlias {
		e = e.A
	}
	return e
}

func operands(e expr.Expr) []expr.Expr {
	if e.B == nil {
		return []expr.Expr{resolve(e.A)}
	}
	return []expr.Expr{resolve(e.A), resolve(e.B)}
}

// argName names argument i after its type.
func (k Kernel) argName(i int) string {
	if i == 0 {
		return "dst"
	}
	return lower(k.args[i].Name())
}

func lower(name string) string { return strings.ToLower(name[:1]) + name[1:] }

// argNames is the argument list of a call.
func (k Kernel) argNames() string {
	var names []string
	for i := range k.args {
		names = append(names, k.argName(i))
	}
	return strings.Join(names, ", ")
}

// signature is the parameter list of a declaration.
func (k Kernel) signature() string {
	var params []string
	for i, t := range k.args {
		params = append(params, k.argName(i)+" *"+t.Name())
	}
	return "(" + strings.Join(params, ", ") + ")"
}
