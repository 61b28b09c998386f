package outdir

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/input"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// attempt writes text to each named file in a run that starts with begin.
func attempt(t *testing.T, root string, begin func(*Dir) (string, error), finish bool, text string, names ...string) {
	t.Helper()
	d, err := Open(root)
	must(t, err)
	work, err := begin(d)
	must(t, err)
	for _, name := range names {
		must(t, atomicfile.WriteBytes(filepath.Join(work, name), []byte(text)))
	}
	if finish {
		must(t, d.Finish())
	}
	must(t, d.Close())
}

// expect checks the text of files; "" stands for no such file.
func expect(t *testing.T, root string, files map[string]string) {
	t.Helper()
	for name, want := range files {
		got, _ := os.ReadFile(filepath.Join(root, name))
		if string(got) != want || want == "" && exists(root, name) {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	root := t.TempDir()
	must(t, atomicfile.WriteBytes(filepath.Join(root, "thesis", "summary.json"), []byte("mine")))
	busy, err := Open(filepath.Join(root, "busy"))
	must(t, err)
	for name, want := range map[string]string{"thesis": "not one that swe-da made", "thesis/summary.json": "is a file", "busy": "another run"} {
		_, err := Open(filepath.Join(root, name))
		if _, ok := errors.AsType[*input.Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
	must(t, busy.Close())
	expect(t, root, map[string]string{"thesis/summary.json": "mine", "thesis/" + marker: ""})
}

func TestEarlierResultsStandUntilNewOnesAreComplete(t *testing.T) {
	root := t.TempDir()
	attempt(t, root, (*Dir).Fresh, true, "first", "summary.json", "dc/stations.csv", "free/stations.csv")
	must(t, atomicfile.WriteBytes(filepath.Join(root, "free", "notes.txt"), []byte("mine")))

	attempt(t, root, (*Dir).Continue, false, "longer", "summary.json")
	expect(t, root, map[string]string{"summary.json": "first", "unfinished/summary.json": "longer", "unfinished/dc/stations.csv": "first"})

	attempt(t, root, (*Dir).Fresh, false, "second", "summary.json")
	expect(t, root, map[string]string{"summary.json": "first", "unfinished/summary.json": "second", "unfinished/dc": ""})

	attempt(t, root, (*Dir).Continue, true, "second", "free/stations.csv")
	expect(t, root, map[string]string{"summary.json": "second", "free/stations.csv": "second", "free/notes.txt": "mine", "dc": "", Unfinished: ""})
}

func TestOpenCompletesAMoveThatWasCutOff(t *testing.T) {
	for _, stage := range []string{Unfinished, moving} {
		root := t.TempDir()
		attempt(t, root, (*Dir).Fresh, true, "old", "summary.json")
		for _, name := range []string{finished, "summary.json"} {
			must(t, atomicfile.WriteBytes(filepath.Join(root, stage, name), []byte("new")))
		}
		d, err := Open(root)
		must(t, err)
		if !d.Complete() {
			t.Errorf("%s: the results do not count as complete", stage)
		}
		must(t, d.Close())
		expect(t, root, map[string]string{"summary.json": "new", stage: ""})
	}
}
