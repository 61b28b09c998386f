package internal_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

// layers are the folders from the top down. A package may import its own layer and those below.
var layers = [][]string{
	{"tools", "internal/casetest", "internal/sharedtest", "internal/validation"}, // for developers
	{"cmd", "cases"},
	{"study"},
	{"internal/present"},
	{"internal/run"},
	{"internal/setup"},
	{"assim", "dg", "lorenz", "adjoint", "stations", "mesh", "wetdry", "internal/rough"},
	{"internal/format"},
	{"internal/numeric"},
}

func within(pkg, folder string) bool { return pkg == folder || strings.HasPrefix(pkg, folder+"/") }

func layerOf(pkg string) int {
	return slices.IndexFunc(layers, func(folders []string) bool {
		return slices.ContainsFunc(folders, func(folder string) bool { return within(pkg, folder) })
	})
}

// fault says what is wrong with an import, or is empty.
func fault(from, to string) string {
	switch {
	case layerOf(from) < 0:
		return "the importer is in no layer"
	case layerOf(from) == 0:
	case within(to, "tools") && within(from, "dg/equations"): // the language that the equations are written in
	case to == "mesh" || to == "stations" && within(from, "internal/format"): // the plain data that all layers share
	case layerOf(to) < layerOf(from):
		return "imports must point down"
	case to == "internal/format/casefile" && !within(from, "internal/setup"):
		return "the case file's type stops at the set-up layer"
	}
	return ""
}

func TestImportsPointDown(t *testing.T) {
	root, imports := os.DirFS(".."), 0
	err := fs.WalkDir(root, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") || name[0] == '.' {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path.Join("..", name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			if to, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "swe-da/"); ours {
				imports++
				if why := fault(path.Dir(name), to); why != "" {
					t.Errorf("%s imports %s: %s", name, to, why)
				}
			}
		}
		return nil
	})
	if err != nil || imports < 100 {
		t.Errorf("found %d imports, and the error %v", imports, err)
	}
}
