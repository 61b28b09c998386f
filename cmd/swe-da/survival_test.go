//go:build unix

package main

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"swe-da/internal/format/netcdf"
)

// A process is swe-da running on its own.
type process struct {
	*exec.Cmd
	stdout, stderr strings.Builder
	ended          chan struct{}
}

// start runs swe-da after a line of shell, which may set limits for it.
func start(t *testing.T, shell string, args ...string) *process {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("sh", slices.Concat([]string{"-c", shell + "\n" + `exec "$@"`, "sh", self}, args)...)
	cmd.Env = append(os.Environ(), asProgram+"=1")
	return launch(t, cmd)
}

func launch(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	p := &process{Cmd: cmd, ended: make(chan struct{})}
	p.Stdout, p.Stderr = &p.stdout, &p.stderr
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = p.Wait() // status tells how it ended
		close(p.ended)
	}()
	t.Cleanup(func() { _ = p.Process.Kill() })
	return p
}

// status waits for the process and returns its exit status, or -1 if it was killed.
func (p *process) status() int {
	<-p.ended
	return p.ProcessState.ExitCode()
}

// await returns once the file at path has been replaced, or the process has ended.
func (p *process) await(path string) {
	old, _ := os.Stat(path)
	for {
		if now, err := os.Stat(path); err == nil && (old == nil || !now.ModTime().Equal(old.ModTime())) {
			return
		}
		select {
		case <-p.ended:
			return
		case <-time.After(2 * time.Millisecond):
		}
	}
}

func TestTwentyKillsChangeNothing(t *testing.T) {
	atTheBeach(t)
	args := []string{"run", configA, "--set", "time.duration=1d", "--resume", "--quiet", "--threads", "2", "--out"}
	expect(t, 0, append(args, "unbroken")...)

	random := rand.New(rand.NewPCG(1, 1))
	for kills, finishes := 0, 0; kills < 20; {
		p := start(t, "", append(args, "broken")...)
		// Some kills follow a restart closely, so that the run gets on however slow the machine.
		if kills%3 == 2 {
			p.await("broken/restart.bin")
		}
		time.Sleep(time.Duration(random.IntN(150>>finishes+1)) * time.Millisecond)
		_ = p.Process.Kill() // it may have ended
		switch p.status() {
		case -1:
			kills++
		case 0: // a fast machine gets through the run more than once
			finishes++
			sameRuns(t, "broken", "unbroken")
			if err := os.RemoveAll("broken"); err != nil {
				t.Fatal(err)
			}
		default:
			t.Fatalf("after %d kills: %s", kills, &p.stderr)
		}
	}
	expect(t, 0, append(args, "broken")...)
	sameRuns(t, "broken", "unbroken")
}

func sameRuns(t *testing.T, got, want string) {
	t.Helper()
	for _, run := range []string{"/truth/", "/free/", "/4dvar/", "/dc/", "/dc-wme/"} {
		for _, file := range []string{"stations.csv", "fields.nc"} {
			if read(t, got+run+file) != read(t, want+run+file) {
				t.Errorf("%s differs from that of an unbroken run", got+run+file)
			}
		}
	}
}

func TestSignalsStopWithValidFiles(t *testing.T) {
	atTheBeach(t)
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		out := signal.String()
		p := start(t, "", "simulate", configA, "--set", "time.duration=3000d", "--out", out)
		p.await(out + "/restart.bin")
		if err := p.Process.Signal(signal); err != nil || p.status() != exitSignal+int(signal) {
			t.Fatalf("%v: error %v, status %d: %s", signal, err, p.status(), &p.stderr)
		}
		contains(t, p.stderr.String(), "--resume")
		contains(t, read(t, out+"/summary.json"), `"status": "stopped"`)
		contains(t, read(t, out+"/report.html"), "</html>")
		fields, err := netcdf.Open(out + "/free/fields.nc")
		if err != nil {
			t.Fatal(err)
		}
		times, err := fields.Read(fields.Var("time"))
		if rows := strings.Count(read(t, out+"/free/stations.csv"), "\n"); err != nil || rows != 1+23*len(times) {
			t.Errorf("%d rows for %d records; error %v", rows, len(times), err)
		}
		if err := fields.Close(); err != nil {
			t.Fatal(err)
		}
	}
}

// A limit on the size of a file stands in for a full disk.
func TestAFullDiskIsNamedAndTheLastRestartWorks(t *testing.T) {
	atTheBeach(t)
	for _, fields := range []string{"true", "false"} {
		args := func(out, duration string) []string {
			return []string{"simulate", configA, "--resume", "--set", "output.fields=" + fields, "--set", "time.duration=" + duration, "--out", out + fields}
		}
		expect(t, 0, args("full", "12h")...)
		before := read(t, "full"+fields+"/free/stations.csv")
		p := start(t, "ulimit -f 200", args("full", "7d")...)
		if p.status() != exitFailed {
			t.Fatalf("status %d: %s", p.status(), &p.stderr)
		}
		contains(t, p.stderr.String(), "file too large", "Make room on the disk")
		if read(t, "full"+fields+"/free/stations.csv") != before {
			t.Error("the earlier results have changed")
		}
		expect(t, 0, args("full", "7d")...)
		expect(t, 0, args("roomy", "7d")...)
		if read(t, "full"+fields+"/free/stations.csv") != read(t, "roomy"+fields+"/free/stations.csv") {
			t.Error("the resumed run differs from an unbroken one")
		}
	}
}
