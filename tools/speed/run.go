package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// bench runs programs in a scratch folder. After the first failure it runs no more.
type bench struct {
	dir, shared string
	err         error
}

type usage struct {
	wall, cpu, gigabytes float64
}

type result struct {
	usage
	output string
}

func (b *bench) run(program string, args ...string) result { return b.runIn("", program, args...) }

func (b *bench) runIn(folder, program string, args ...string) result {
	if b.err != nil {
		return result{}
	}
	cmd, began := exec.Command(program, args...), time.Now()
	cmd.Dir = folder
	output, err := cmd.CombinedOutput()
	if err != nil {
		b.err = fmt.Errorf("%v: %w\n%s", cmd, err, output)
		return result{}
	}
	cpu := cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	return result{usage{time.Since(began).Seconds(), cpu.Seconds(), peakBytes(cmd.ProcessState) / 1e9}, string(output)}
}

func (b *bench) binary(name string) string { return filepath.Join(b.dir, name+".exe") }

// benchmarked lists the packages whose benchmarks are used.
var benchmarked = map[string]string{"dg": "./dg", "validation": "./internal/validation", "control": "./internal/setup/control"}

func (b *bench) build() {
	b.run("go", "build", "-o", b.binary("swe-da"), "./cmd/swe-da")
	for name, folder := range benchmarked {
		b.run("go", "test", "-c", "-o", b.binary(name), folder)
	}
}

// command runs swe-da n times, each into a new folder, and returns the run of median time.
func (b *bench) command(n int, args ...string) usage { return b.commandOf("swe-da", n, args...) }

func (b *bench) commandOf(binary string, n int, args ...string) usage {
	var runs []usage
	for out := filepath.Join(b.dir, "out"); len(runs) < n; {
		runs = append(runs, b.run(b.binary(binary), append(slices.Clip(args), "--quiet", "--out", out)...).usage)
		b.err = cmp.Or(b.err, os.RemoveAll(out))
	}
	slices.SortFunc(runs, func(x, y usage) int { return cmp.Compare(x.wall, y.wall) })
	return runs[n/2]
}

func (b *bench) benchmark(name, pattern, duration string, flags ...string) result {
	return b.runIn(benchmarked[name], b.binary(name), append(flags, "-test.run=^$", "-test.bench="+pattern, "-test.benchtime="+duration)...)
}

// metric finds a figure in a benchmark's output, and is NaN if there is none.
func (r result) metric(name, unit string) float64 {
	line := regexp.MustCompile(`(?m)^Benchmark` + regexp.QuoteMeta(name) + `(-\d+)?\s.*$`).FindString(r.output)
	fields := strings.Fields(line)
	if i := slices.Index(fields, unit); i > 0 {
		if x, err := strconv.ParseFloat(fields[i-1], 64); err == nil {
			return x
		}
	}
	return math.NaN()
}
