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
	dir string
	err error
}

type usage struct {
	seconds, gigabytes float64
}

type result struct {
	usage
	output string
}

func (b *bench) run(program string, args ...string) result {
	if b.err != nil {
		return result{}
	}
	cmd, began := exec.Command(program, args...), time.Now()
	output, err := cmd.CombinedOutput()
	if err != nil {
		b.err = fmt.Errorf("%v: %w\n%s", cmd, err, output)
		return result{}
	}
	return result{usage{time.Since(began).Seconds(), peakBytes(cmd.ProcessState) / 1e9}, string(output)}
}

func (b *bench) binary(name string) string { return filepath.Join(b.dir, name+".exe") }

func (b *bench) build() {
	b.run("go", "build", "-o", b.binary("swe-da"), "./cmd/swe-da")
	b.run("go", "test", "-c", "-o", b.binary("dg"), "./dg")
	b.run("go", "test", "-c", "-o", b.binary("block"), "./internal/numeric/block")
}

// command runs swe-da n times, each into a new folder, and returns the run of median time.
func (b *bench) command(n int, args ...string) usage {
	var runs []usage
	for out := filepath.Join(b.dir, "out"); len(runs) < n; {
		runs = append(runs, b.run(b.binary("swe-da"), append(args, "--quiet", "--out", out)...).usage)
		b.err = cmp.Or(b.err, os.RemoveAll(out))
	}
	slices.SortFunc(runs, func(x, y usage) int { return cmp.Compare(x.seconds, y.seconds) })
	return runs[n/2]
}

func (b *bench) benchmark(binary, pattern, duration string) result {
	return b.run(b.binary(binary), "-test.run=^$", "-test.bench="+pattern, "-test.benchtime="+duration)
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
