package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"swe-da/internal/numeric/mpi"
)

// asProgram is the variable that makes the test binary act as swe-da.
const asProgram = "SWE_DA_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

// expect carries out a command line and checks its exit status. It returns what was printed.
func expect(t *testing.T, status int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	if got := execute(context.Background(), new(mpi.Job), args, &out, &errs); got != status {
		t.Fatalf("%q exits with %d, want %d:\n%s%s", args, got, status, &out, &errs)
	}
	return out.String(), errs.String()
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

const configA = "balzano/configA.toml"

// atTheBeach moves to an empty folder and writes the beach's cases there.
func atTheBeach(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, 0, "init", "balzano")
}

func TestInitThenRun(t *testing.T) {
	atTheBeach(t)
	stdout, stderr := expect(t, 0, "run", configA, "--set", "time.duration=3h", "--quiet")
	contains(t, stdout, "total", "dc-wme", "the cost fell in 3 of 3 windows", "eigenvalues of L were raised", "report.html")
	if stderr != "" {
		t.Errorf("a quiet run said %q", stderr)
	}
	files := []string{"summary.json", "observations.csv", "report.html"}
	for _, run := range []string{"truth", "free", "4dvar", "dc", "dc-wme"} {
		files = append(files, run+"/stations.csv", run+"/fields.nc")
	}
	for _, file := range files {
		if len(read(t, filepath.Join("out/configA", file))) < 1000 {
			t.Errorf("%s is nearly empty", file)
		}
	}
	contains(t, read(t, "out/configA/summary.json"), `"version": 1`, `"case"`, `"runs"`, `"total"`, `"rmse"`, `"misfit"`, `"seconds"`,
		`"windows"`, `"cost_initial"`, `"cost_final"`, `"iterations"`, `"converged"`, `"raised_eigenvalues"`, `"holdout"`, `"bias"`)

	expect(t, 0, "simulate", configA, "--set", "time.duration=3h")
	if left, _ := filepath.Glob("out/configA/*/stations.csv"); len(left) != 1 {
		t.Errorf("simulate left %v", left)
	}
}

func TestOtherCommands(t *testing.T) {
	atTheBeach(t)
	expect(t, 0, "init", "lorenz63", "l63")
	for line, want := range map[string]string{
		"--version":          "swe-da " + version,
		"completion bash":    "swe-da",
		"__complete init ba": "balzano",
		"init":               "lorenz96",
		"check " + configA:   "144",
		"check --ranks 4 --set solver.scheme=coastal " + configA: "on each of 4 ranks",
		"gradcheck " + configA:                     "tests passed",
		"check l63/series.toml":                    "Lorenz",
		"gradcheck l63/series.toml":                "tests passed",
		"gradcheck --set assimilation= " + configA: "tests passed",
	} {
		stdout, _ := expect(t, 0, strings.Fields(line)...)
		contains(t, stdout, want)
	}
	if _, err := os.Stat("out"); err == nil {
		t.Error("a command that only examines made a folder")
	}
	for range 2 {
		stdout, _ := expect(t, 0, "run", "l63/series.toml", "--resume")
		contains(t, stdout, "dc-wme")
	}
	_, stderr := expect(t, exitBadInput, "run", "l63/series.toml", "--resume", "--set", "truth.seed=7")
	contains(t, stderr, filepath.Join("out", "series", "restart.bin"), "truth.seed")
}

func TestBadCommandLines(t *testing.T) {
	atTheBeach(t)
	for line, want := range map[string]string{
		"rum":                            "run",
		"run":                            "name a case file",
		"run a b":                        "received 2",
		"run absent.toml":                "absent.toml",
		"run --bogus " + configA:         "--bogus",
		"run --threads 0 " + configA:     "at least 1",
		"run --set time " + configA:      "--set",
		"run --out balzano " + configA:   "not one that swe-da made",
		"init balzno":                    "balzano",
		"import delft3d dir --out a.tom": "adcirc",
		"import adcirc dir":              "out",
		"import adcirc dir --out a.toml": "dir",
	} {
		_, stderr := expect(t, exitBadInput, strings.Fields(line)...)
		contains(t, stderr, want)
	}
}

func TestBadCasesAreRefusedWithFileAndLine(t *testing.T) {
	atTheBeach(t)
	sound := strings.Split(read(t, configA), "\n")
	write(t, "balzano/far.csv", "name,x,y\nnear,100,100\nfar,99000,100\n")
	for _, bad := range []struct{ old, new, place, want string }{
		{"wetdry_alpha", "wetdry_alfa = 0.36", "", "wetdry_alpha"},
		{"sigma =", "sigma = nan", "", "nan"},
		{"step", `step = "-600s"`, "", "step"},
		{"window", `window = "25min"`, "", "multiple"},
		{"file", `file = "absent.csv"`, "", "absent.csv"},
		{"file", `file = "far.csv"`, "far.csv:3:", "outside"},
	} {
		lines := slices.Clone(sound)
		at := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, bad.old) })
		lines[at] = bad.new
		write(t, "balzano/bad.toml", strings.Join(lines, "\n"))
		for _, command := range []string{"run", "simulate", "check", "gradcheck"} {
			_, stderr := expect(t, exitBadInput, command, "balzano/bad.toml")
			contains(t, stderr, cmp.Or(bad.place, fmt.Sprintf("bad.toml:%d:", at+1)), bad.want)
		}
	}
	if _, err := os.Stat("out"); err == nil {
		t.Error("a bad case made a folder")
	}
}

func TestTheFineBeachSurvivesALargeTide(t *testing.T) {
	atTheBeach(t)
	expect(t, 0, "simulate", "balzano/configA-2m.toml", "--set", "mesh.rectangle.nx=48", "--set", "mesh.rectangle.ny=24", "--set", "time.duration=2d")
	text := read(t, "out/configA-2m/free/stations.csv")
	if !strings.Contains(text, "\n172800,") || strings.Contains(text, "NaN") {
		t.Error("the run did not reach its end soundly")
	}
}

func TestAFailedRunKeepsItsResultsAndTheEarlierOnes(t *testing.T) {
	atTheBeach(t)
	expect(t, 0, "simulate", configA, "--set", "time.duration=3h")
	before := read(t, "out/configA/free/stations.csv")

	write(t, "balzano/wall.csv", "time_s,level\n0,0\n7200,0\n7800,9000\n8400,-9000\n86400,9000\n")
	_, stderr := expect(t, exitFailed, "simulate", configA, "--set", "time.duration=1d", "--set", "boundary.west.ramp=0",
		"--set", "boundary.west.series={file='wall.csv',units='m'}")
	contains(t, stderr, "x = ", "step", filepath.Join("out", "configA", "unfinished"))
	contains(t, read(t, "out/configA/unfinished/free/stations.csv"), "\n7200,")
	contains(t, read(t, "out/configA/unfinished/summary.json"), `"status": "failed"`)
	if read(t, "out/configA/free/stations.csv") != before {
		t.Error("the earlier results have changed")
	}
}

func TestADamagedRestartIsNamedAndTheLastGoodOneWorks(t *testing.T) {
	atTheBeach(t)
	resume := func(status int, duration string) string {
		_, stderr := expect(t, status, "simulate", configA, "--resume", "--set", "time.duration="+duration)
		return stderr
	}
	resume(0, "1d")
	resume(0, "2d")
	const newest = "out/configA/restart.bin"
	write(t, newest, strings.Replace(read(t, newest), "free", "tree", 1))
	contains(t, resume(exitBadInput, "3d"), "restart.bin", "damaged", "restart.prev")
	if err := os.Remove(newest); err != nil {
		t.Fatal(err)
	}
	resume(0, "3d")
	expect(t, 0, "simulate", configA, "--set", "time.duration=3d", "--out", "unbroken")
	if read(t, "out/configA/free/stations.csv") != read(t, "unbroken/free/stations.csv") {
		t.Error("the resumed run differs from an unbroken one")
	}
}
