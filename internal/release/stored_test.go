package release

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"swe-da/internal/format/casefile"
	"swe-da/internal/sharedtest"
)

// program is the path of the command as built from this checkout.
type program string

func (p program) run(t *testing.T, dir string, args ...string) string {
	t.Helper()
	cmd := exec.Command(string(p), args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("swe-da %s: %v\n%s", strings.Join(args, " "), err, out)
	}
	return string(out)
}

func TestCaseKeys(t *testing.T) {
	for _, key := range lines(t, "keys.txt") {
		if !slices.Contains(casefile.Keys(), key) {
			t.Errorf("the key %s is gone", key)
		}
	}
}

func TestTheProgram(t *testing.T) {
	p := program(filepath.Join(t.TempDir(), "swe-da.exe"))
	sharedtest.Output(t, "go", "build", "-o", string(p), "swe-da/cmd/swe-da")
	t.Run("flags", p.hasFlags)
	t.Run("cases", p.readsCases)
	// Each folder has a case and, in out, the results of a shorter run of it.
	// The release went on from those to write resumed.json.
	for name, command := range map[string]string{"twin": "run", "gauges": "run", "forward": "simulate", "lorenz": "run"} {
		t.Run(name, func(t *testing.T) {
			dir := stored(t, name)
			p.run(t, dir, command, "case.toml", "--out", "out", "--resume", "--threads", "1")
			sameResults(t, leaves(t, dir, "out/summary.json"), leaves(t, dir, "resumed.json"))
		})
	}
	t.Run("sweep", func(t *testing.T) {
		dir := stored(t, "sweep")
		p.run(t, dir, "sweep", "case.toml", "--out", "out", "--resume", "--threads", "1")
		sameResults(t, cells(t, dir, "out/sweep.csv"), cells(t, dir, "resumed.csv"))
	})
}

func stored(t *testing.T, name string) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "stored", name))); err != nil {
		t.Fatal(err)
	}
	return dir
}

func (p program) hasFlags(t *testing.T) {
	for _, line := range lines(t, "flags.txt") {
		command, flags, _ := strings.Cut(line, ":")
		help := p.run(t, ".", append(strings.Fields(command), "--help")...)
		if !strings.Contains(help, "Usage:\n  swe-da "+command) {
			t.Errorf("the command %s is gone", command)
		}
		for _, flag := range strings.Fields(flags) {
			if !regexp.MustCompile(`(?m)^ +(-\w, )?` + flag + `[ ,]`).MatchString(help) {
				t.Errorf("%s has lost %s", command, flag)
			}
		}
	}
}

// readsCases checks the release's built-in cases, beside today's meshes and stations.
func (p program) readsCases(t *testing.T) {
	paths, _ := filepath.Glob("testdata/cases/*/*.toml")
	if len(paths) == 0 {
		t.Fatal("there are no cases")
	}
	dir := t.TempDir()
	for _, path := range paths {
		name := filepath.Base(filepath.Dir(path))
		p.run(t, dir, "init", name)
		text, err := os.ReadFile(path)
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name, "old.toml"), text, 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
		p.run(t, dir, "check", name+"/old.toml")
	}
}

// leaves returns the plain values of a JSON file by their paths, such as "/runs/free/total/rmse".
func leaves(t *testing.T, dir, name string) map[string]string {
	text, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	all := map[string]string{}
	var walk func(path string, value json.RawMessage)
	walk = func(path string, value json.RawMessage) {
		var object map[string]json.RawMessage
		var list []json.RawMessage
		switch {
		case json.Unmarshal(value, &object) == nil:
			for key, item := range object {
				walk(path+"/"+key, item)
			}
		case json.Unmarshal(value, &list) == nil:
			for i, item := range list {
				walk(fmt.Sprintf("%s/%d", path, i), item)
			}
		default:
			all[path] = string(value)
		}
	}
	walk("", text)
	return all
}

// cells returns those of a CSV file by row and heading, such as "/3/median".
func cells(t *testing.T, dir, name string) map[string]string {
	text, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	all := map[string]string{}
	for i, row := range rows[1:] {
		for k, cell := range row {
			all[fmt.Sprintf("/%d/%s", i, rows[0][k])] = cell
		}
	}
	return all
}

var (
	// wording is free to change, or to go.
	wording = regexp.MustCompile(`/warnings/`)
	// pinned are the results that a resumed run must repeat.
	pinned = regexp.MustCompile(`/(total|days/\d+)/(rmse|misfit)$|/windows/\d+/(cost_initial|cost_final|observations)$|/harmonics/\d+/amplitude$|/(median|seeds)$`)
)

func sameResults(t *testing.T, got, want map[string]string) {
	compared := 0
	for _, path := range slices.Sorted(maps.Keys(want)) {
		value, present := got[path]
		switch {
		case wording.MatchString(path):
		case !present:
			t.Errorf("the results have lost %s", path)
		case pinned.MatchString(path):
			compared++
			a, errA := strconv.ParseFloat(value, 64)
			b, errB := strconv.ParseFloat(want[path], 64)
			// The margin is for the solver's tolerance, as processors round differently.
			if errA != nil || errB != nil || !(math.Abs(a-b) <= 1e-4*math.Abs(b)) {
				t.Errorf("%s is %s, and the release has %s", path, value, want[path])
			}
		}
	}
	if compared == 0 {
		t.Error("no result was compared")
	}
}

// lines reads a list, less its comments.
func lines(t *testing.T, name string) []string {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return slices.DeleteFunc(strings.Split(string(text), "\n"), func(line string) bool { return line == "" || line[0] == '#' })
}
