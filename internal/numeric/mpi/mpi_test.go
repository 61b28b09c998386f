package mpi

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"swe-da/internal/numeric/ranks"
	"swe-da/internal/sharedtest/mpitest"
)

func TestCoresAreDividedAmongThoseThatShareThem(t *testing.T) {
	for want, names := range map[int][]string{
		12: {"a"},
		4:  {"a", "a", "a"},
		6:  {"a, one socket", "a, another", "a, one socket", "b"},
		0:  strings.Split("aaaaaaaaaaaaa", ""),
	} {
		err := ranks.Simulate(len(names), func(g *ranks.Group) error {
			if got := share(g, 12, names[g.Rank()]); got != want {
				return fmt.Errorf("%q get %d cores each, want %d", names, got, want)
			}
			return nil
		})
		if err != nil {
			t.Error(err)
		}
	}
}

// part is the variable that has the test binary play a rank; see linked_test.go.
const part = "SWE_DA_TEST_PART"

func TestMPI(t *testing.T) {
	program := filepath.Join(t.TempDir(), "ranks")
	mpitest.Build(t, "test -c", "-vet=off", "-o", program)
	for name, want := range map[string]string{"pieces": "", "short": "out of step", "abort": "giving up"} {
		cmd := mpitest.Command(t, "-n", "3", program, "-test.run=TestAsARank", "-test.timeout=5m")
		cmd.Env = append(cmd.Env, part+"="+name)
		out, err := cmd.CombinedOutput()
		if text := string(out); (err == nil) != (want == "") || !strings.Contains(text, want) || want == "" && strings.Count(text, "PASS") != 3 || strings.Contains(text, "timed out") {
			t.Errorf("%s: %v\n%s", name, err, out)
		}
	}
}

func TestOneTaskLeavesMPIAlone(t *testing.T) {
	t.Setenv("SLURM_PROCID", "0")
	t.Setenv("SLURM_STEP_NUM_TASKS", "1")
	t.Setenv("PMIX_RANK", "0")
	if job := Start(); job.link != nil || job.Group != nil || job.Unjoined() {
		t.Errorf("got %+v", job)
	}
}
