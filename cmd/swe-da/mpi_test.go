//go:build unix

package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"swe-da/internal/sharedtest/mpitest"
	"swe-da/internal/sharedtest/outtest"
)

// spread is the path of the program as built with MPI.
type spread string

func TestMPI(t *testing.T) {
	s := spread(filepath.Join(t.TempDir(), "swe-da"))
	mpitest.Build(t, "build", "-o", string(s), ".")
	t.Chdir(t.TempDir())
	expect(t, 0, "init", "estuary")
	writePolder(t)
	t.Run("flood", s.floods)
	t.Run("gradcheck", s.checksGradients)
	t.Run("calibration", s.calibrates)
	t.Run("killed", s.survivesAKill)
	t.Run("SIGTERM", s.stops)
	t.Run("one message", s.speaksOnce)
}

var rankCounts = []int{1, 2, 3, 8}

// start runs the program on so many ranks, each after a line of shell that knows its $rank.
func (s spread) start(t *testing.T, size int, env []string, shell string, args ...string) *process {
	t.Helper()
	script := `rank=$OMPI_COMM_WORLD_RANK$PMI_RANK; echo $$ >pid.$rank` + "\n" + shell + "\n" + `exec "$@"`
	cmd := mpitest.Command(t, slices.Concat([]string{"-n", strconv.Itoa(size), "sh", "-c", script, "sh", string(s)}, args)...)
	cmd.Env = append(cmd.Env, env...)
	return launch(t, cmd)
}

// ends waits for a job, which must not hang, and checks its exit status. -1 stands for any but 0.
func (p *process) ends(t *testing.T, status int) *process {
	t.Helper()
	select {
	case <-p.ended:
	case <-time.After(5 * time.Minute):
		_ = p.Process.Signal(syscall.SIGTERM) // mpirun then ends its ranks
		t.Fatalf("%q hangs", p.Args)
	}
	if got := p.status(); got != status && (status >= 0 || got == 0) {
		t.Fatalf("%q exits with %d, want %d:\n%s%s", p.Args, got, status, &p.stdout, &p.stderr)
	}
	return p
}

func (s spread) finish(t *testing.T, size int, args ...string) *process {
	t.Helper()
	return s.start(t, size, nil, "", args...).ends(t, 0)
}

func signalRank(t *testing.T, rank int, signal syscall.Signal) {
	t.Helper()
	pid, err := strconv.Atoi(strings.TrimSpace(read(t, fmt.Sprint("pid.", rank))))
	if err == nil {
		err = syscall.Kill(pid, signal)
	}
	if err != nil && !errors.Is(err, syscall.ESRCH) { // an earlier signal may have ended it
		t.Fatalf("rank %d: %v", rank, err)
	}
}

// agree compares folders of results. A limit of 0 asks for the same bits.
func agree(t *testing.T, got, want string, limit float64, more ...string) {
	t.Helper()
	apart, where := outtest.Apart(t, got, want, append(more, "stations.csv", "fields.nc")...)
	if t.Logf("%s is %.2g from %s %s", got, apart, want, where); !(apart <= limit) {
		t.Errorf("that is over %g", limit)
	}
}

// The solver's errors add up over the steps, so runs may differ by some multiple of its tolerance.
const tolerance, afterManySteps = "solver.tolerance=1e-8", 1e-6

func flood(out string, more ...string) []string {
	return append([]string{"simulate", "polder.toml", "--set", tolerance, "--resume", "--out", out}, more...)
}

func (s spread) floods(t *testing.T) {
	expect(t, 0, flood("flood")...)
	table := read(t, "flood/free/stations.csv")
	contains(t, table, "\n0,land,0,-0.3") // the land starts dry
	_, late, _ := strings.Cut(table, "\n21600,land,")
	if depth, _ := strconv.ParseFloat(strings.Split(late, ",")[1], 64); depth < 0.1 {
		t.Fatalf("the land is not flooded:\n%s", table)
	}
	for _, size := range rankCounts {
		out := fmt.Sprint("flood", size)
		said := s.finish(t, size, flood(out)...) // with the warning that the mesh lists no walls
		if strings.Count(said.stdout.String(), "The results are in") != 1 || strings.Count(said.stderr.String(), "warning:") != 1 {
			t.Errorf("%d ranks say:\n%s%s", size, &said.stdout, &said.stderr)
		}
		agree(t, out, "flood", afterManySteps)
	}
	s.start(t, 3, mpitest.OverTCP, "", flood("tcp", "--threads", "2")...).ends(t, 0)
	agree(t, "tcp", "flood3", 0)
	launch(t, exec.Command(string(s), flood("unlaunched")...)).ends(t, 0)
	agree(t, "unlaunched", "flood", 0)
}

func calibration(command string, more ...string) []string {
	return append([]string{command, "estuary/calibrate.toml", "--set", "assimilation.methods=4dvar,dc,dc-wme", "--set", "output.report=false"}, more...)
}

func (s spread) checksGradients(t *testing.T) {
	for _, size := range rankCounts {
		said := s.finish(t, size, calibration("gradcheck", "--set", "assimilation.window=1h")...).stdout.String()
		if contains(t, said, "dc-wme"); strings.Count(said, "tests passed") != 1 {
			t.Errorf("%d ranks say:\n%s", size, said)
		}
	}
}

func (s spread) calibrates(t *testing.T) {
	run := func(out string) []string {
		return calibration("run", "--out", out, "--set", "time.duration=4h", "--set", "assimilation.window=2h", "--set", "assimilation.forecast=1h",
			"--set", tolerance, "--set", "assimilation.tolerance=1e-6")
	}
	expect(t, 0, run("estimated")...)
	for _, size := range rankCounts {
		out := fmt.Sprint("estimated", size)
		s.finish(t, size, run(out)...)
		agree(t, out, "estimated", 1e-4, "estimates.csv", "bands.csv")
	}
	s.finish(t, 2, run("again")...)
	agree(t, "again", "estimated2", 0, "estimates.csv", "bands.csv")
}

// endless goes on until it is stopped. Once it has been, a run to any later time can take it up.
var endless = []string{"--set", "time.duration=3000d"}

// later is a duration past all that a stopped or killed run has written.
func later(t *testing.T, out string) []string {
	t.Helper()
	times := outtest.Times(t, out+"/free/fields.nc")
	return []string{"--set", fmt.Sprintf("time.duration=%gs", times[len(times)-1]+12*3600)}
}

func (s spread) survivesAKill(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, size := range []int{2, 0} {
		out := fmt.Sprint("killed", size)
		p := s.start(t, 3, nil, "", flood(out, endless...)...)
		p.await(out + "/restart.bin")
		time.Sleep(time.Duration(random.IntN(300)) * time.Millisecond)
		signalRank(t, random.IntN(3), syscall.SIGKILL)
		p.ends(t, -1)
		duration := later(t, out)
		if size > 0 {
			s.finish(t, size, flood(out, duration...)...)
		} else {
			expect(t, 0, flood(out, duration...)...)
		}
		expect(t, 0, flood(out+"-unbroken", duration...)...)
		agree(t, out, out+"-unbroken", afterManySteps)
		if read(t, out+"/free/stations.csv") == read(t, out+"-unbroken/free/stations.csv") {
			t.Error("no bit differs from one process's, so nothing of the three ranks' run was taken up")
		}
	}
}

func (s spread) stops(t *testing.T) {
	for name, told := range map[string][]int{"one": {2}, "all twice": {0, 1, 2, 0}} {
		p := s.start(t, 3, nil, "", flood(name, endless...)...)
		p.await(name + "/restart.bin")
		for _, rank := range told {
			signalRank(t, rank, syscall.SIGTERM)
		}
		if said := p.ends(t, exitSignal+int(syscall.SIGTERM)).stderr.String(); strings.Count(said, "Add --resume") != 1 {
			t.Errorf("%s: %s", name, said)
		}
		contains(t, read(t, name+"/summary.json"), `"status": "stopped"`)
		duration := later(t, name)
		expect(t, 0, flood(name, duration...)...)
		expect(t, 0, flood(name+"-unbroken", duration...)...)
		agree(t, name, name+"-unbroken", afterManySteps)
	}
}

func (s spread) speaksOnce(t *testing.T) {
	if err := os.Mkdir("meshless", 0o777); err != nil {
		t.Fatal(err)
	}
	write(t, "meshless/polder.toml", polder)
	for _, c := range []struct {
		shell, line string
		status      int
		want        string
	}{
		{"", "simulate polder.toml --set physics.friction.n=-1", exitBadInput, "cannot be negative"},
		{"", "simulate polder.toml --frobnicate", exitBadInput, "unknown flag"},
		{"[ $rank = 1 ] && cd meshless", "simulate polder.toml", exitBadInput, "on rank 1: polder."},
		{`set -- "$@" --out own$rank`, "simulate polder.toml", exitBadInput, "command lines differ"},
		{"", "simulate polder.toml --out estuary", exitBadInput, "is not one that swe-da made"},
		{"", "init estuary polder.14", exitBadInput, "swe-da: "},
		{"", "check polder.toml", 0, "on each of 3 ranks"},
		{"", "simulate estuary/estuary.toml --set time.duration=1h --set assimilation= --set solver.scheme=paper", 0, "runs the case alone"},
	} {
		p := s.start(t, 3, nil, c.shell, strings.Fields(c.line)...).ends(t, c.status)
		if said := p.stdout.String() + p.stderr.String(); strings.Count(said, c.want) != 1 || strings.Count(said, "swe-da: ") != min(c.status, 1) {
			t.Errorf("%s: want %q once, in:\n%s", c.line, c.want, said)
		}
	}
}

func TestTasksThatShareNothingAreToldSoOnce(t *testing.T) {
	atTheBeach(t)
	for shell, want := range map[string]int{
		"export SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=4":         1,
		"export OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=4": 1,
		"export PMI_RANK=3 PMI_SIZE=4":                         0,
		"export SLURM_PROCID=0 SLURM_NTASKS=4":                 0, // a batch script itself
	} {
		if said := start(t, shell, "check", configA).ends(t, 0).stderr.String(); strings.Count(said, "4 tasks were started") != want {
			t.Errorf("%s: %q", shell, said)
		}
	}
}
