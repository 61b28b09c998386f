package release

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"swe-da/internal/sharedtest"
)

var record = flag.String("record", "", "write testdata/api.txt from the checkout of a release in this `folder`")

func TestExportedAPI(t *testing.T) {
	if *record != "" {
		if err := os.WriteFile("testdata/api.txt", []byte(strings.Join(exportedAPI(t, *record), "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	released, withdrawn, now := lines(t, "api.txt"), lines(t, "api-withdrawn.txt"), exportedAPI(t, sharedtest.Root(t))
	if len(released) == 0 {
		t.Fatal("the release's API is empty")
	}
	for _, feature := range released {
		if !slices.Contains(now, feature) && !slices.Contains(withdrawn, feature) {
			t.Errorf("removed or changed: %s", feature)
		}
	}
}

// exportedAPI lists, a line each, what a program may rely on in the module's public packages.
// A compatible change only adds lines.
func exportedAPI(t *testing.T, root string) []string {
	exports, public := map[string]string{}, []string(nil)
	for line := range strings.Lines(string(sharedtest.Output(t, "go", "list", "-C", root, "-deps", "-export", "-f", "{{.ImportPath}}\t{{.Name}}\t{{.Export}}", "./..."))) {
		f := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		if exports[f[0]] = f[2]; strings.HasPrefix(f[0], "swe-da/") && !strings.Contains(f[0], "/internal") && f[1] != "main" && f[2] != "" {
			public = append(public, f[0])
		}
	}
	imports := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	features := api{}
	for _, path := range public {
		pkg, err := imports.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				features.object(strings.TrimPrefix(path, "swe-da/")+"."+name, pkg.Scope().Lookup(name))
			}
		}
	}
	return slices.Sorted(maps.Keys(features))
}

type api map[string]bool

func (a api) add(words ...string) {
	a[strings.Join(words, " ")] = true
}

func (a api) object(name string, o types.Object) {
	switch o := o.(type) {
	case *types.Const:
		a.add(name, "const", spell(o.Type()), "=", o.Val().ExactString())
	case *types.Var:
		a.add(name, "var", spell(o.Type()))
	case *types.Func:
		a.add(name, spell(o.Type()))
	case *types.TypeName:
		a.named(name, o.Type())
	}
}

func (a api) named(name string, t types.Type) {
	switch u := t.Underlying().(type) {
	case *types.Struct:
		a.add(name, "struct")
		a.fields(name, u)
	case *types.Interface:
		// One line names all its methods, since a new one breaks those who implement it.
		var methods []string
		for m := range u.Methods() {
			methods = append(methods, m.Name())
		}
		if slices.ContainsFunc(methods, func(m string) bool { return !token.IsExported(m) }) {
			methods = []string{"sealed"}
		}
		a.add(name, "interface", fmt.Sprint(methods))
	default:
		a.add(name, "type", spell(u))
	}
	if types.Comparable(t) {
		a.add(name, "is comparable")
	}
	for receiver, set := range map[string]types.Type{"value": t, "pointer": types.NewPointer(t)} {
		for m := range types.NewMethodSet(set).Methods() {
			if m.Obj().Exported() {
				a.add(name+"."+m.Obj().Name(), "method of a", receiver, spell(m.Type()))
			}
		}
	}
}

// fields includes those that embedding promotes.
func (a api) fields(name string, s *types.Struct) {
	for f := range s.Fields() {
		if f.Exported() {
			a.add(name+"."+f.Name(), "field", spell(f.Type()))
		}
		t := f.Type()
		if p, ok := t.(*types.Pointer); ok {
			t = p.Elem()
		}
		if inner, ok := t.Underlying().(*types.Struct); ok && f.Embedded() {
			a.fields(name, inner)
		}
	}
}

// spell writes a type without the names of parameters, which callers cannot depend on.
func spell(t types.Type) string {
	s, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, (*types.Package).Name)
	}
	list := func(tuple *types.Tuple, variadic bool) string {
		var items []string
		for v := range tuple.Variables() {
			items = append(items, spell(v.Type()))
		}
		if last := len(items) - 1; variadic {
			items[last] = "..." + strings.TrimPrefix(items[last], "[]")
		}
		return "(" + strings.Join(items, ", ") + ")"
	}
	return "func" + list(s.Params(), s.Variadic()) + " " + list(s.Results(), false)
}
