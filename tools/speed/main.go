// Speed measures swe-da against its speed targets, beside TELEMAC and the last release, and prints them as a table.
// Run it on an idle machine from the top of the checkout: go run ./tools/speed
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"runtime"

	"swe-da/internal/numeric/simd"
)

const (
	release = "07ac415"
	configA = "cases/balzano/configA.toml"
	beach   = "tools/speed/beach.toml"
)

func main() {
	b := &bench{}
	million := flag.Bool("million", true, "include the million cells, which take most of the time and memory")
	cluster := flag.Bool("mpi", false, "measure the targets for several ranks in place of the others; this needs Open MPI")
	plot := flag.String("plot", "shinnecock.svg", "the `file` for the plot of error against CPU time")
	flag.StringVar(&b.shared, "shared", filepath.Join("..", "shared"), "the `folder` of other people's runs, and of the script that times TELEMAC")
	flag.Parse()
	log.SetFlags(0)
	if b.dir, b.err = os.MkdirTemp("", "swe-da-speed"); b.err != nil {
		log.Fatal(b.err)
	}
	fmt.Printf("%s/%s, %d cores, %s kernels, %s\n\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), simd.Use, runtime.Version())
	fmt.Print("| work | measured | target | met |\n|---|---|---|---|\n")
	if *cluster {
		b.onRanks(*million)
	} else {
		b.inOneProcess(*plot, *million)
	}
	if err := errors.Join(b.err, os.RemoveAll(b.dir)); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) inOneProcess(plot string, million bool) {
	b.build()
	if _, err := os.Stat(b.shared); err != nil {
		log.Printf("TELEMAC and the real coasts are left out: %v", err)
	} else {
		b.againstTelemac(plot)
	}
	b.calibrations()
	b.gradients()
	b.scaling()
	if million {
		b.million()
	}
	b.againstRelease()
}

// target is a bound on a figure.
type target struct{ least, most float64 }

func atLeast(x float64) target { return target{x, math.Inf(1)} }

func atMost(x float64) target { return target{math.Inf(-1), x} }

func (b *bench) row(work string, measured float64, detail string, t target) {
	bound, met := fmt.Sprintf("at most %g", t.most), "no"
	if math.IsInf(t.most, 1) {
		bound = fmt.Sprintf("at least %g", t.least)
	}
	if t.least <= measured && measured <= t.most {
		met = "yes"
	}
	if b.err == nil {
		fmt.Printf("| %s | %.3g%s | %s | %s |\n", work, measured, detail, bound, met)
	}
}

// ratio is the row for one time over another.
func (b *bench) ratio(work string, over, under float64, t target) {
	b.row(work, over/under, fmt.Sprintf(" (%.3g s over %.3g s)", over, under), t)
}

func (b *bench) gradients() {
	gradient := b.benchmark("dg", "Gradient", "3s")
	for _, c := range [][2]string{{"window", "windows of an hour"}, {"week", "7 days"}, {"fine", "2,304 cells"}} {
		b.row("a gradient over a forward run: the beach, "+c[1], gradient.metric("Gradient/"+c[0], "gradient/forward"), "", atMost(2))
	}
}

// refined is the arguments for the beach on nx² cells.
func refined(command string, nx int, duration string, threads int) []string {
	return []string{
		command, beach, "--threads", fmt.Sprint(threads), "--set", "time.duration=" + duration,
		"--set", fmt.Sprintf("mesh.rectangle={length=13800,width=7200,nx=%d,ny=%d}", nx, nx/2),
	}
}

func (b *bench) scaling() {
	small, large := b.command(5, refined("simulate", 100, "12h", 1)...), b.command(1, refined("simulate", 316, "12h", 1)...)
	b.ratio("100,000 cells over 10,000", large.cpu, small.cpu, atMost(12))
	b.ratio("one thread over two, 10,000 cells", small.wall, b.command(5, refined("simulate", 100, "12h", 2)...).wall, atLeast(1.7))
	b.ratio("one thread over two, 100,000 cells", large.wall, b.command(1, refined("simulate", 316, "12h", 2)...).wall, atLeast(1.7))
	steps := b.benchmark("dg", "Forward/cells=10000$", "3s")
	b.ratio("the same at 10,000 cells, the steps alone", steps.metric("Forward/cells=10000/threads=1", "ns/op")/1e9, steps.metric("Forward/cells=10000/threads=2", "ns/op")/1e9, atLeast(1.7))
}

// The commands for a million cells, on so many threads.
func simulateMillion(threads int) []string { return refined("simulate", 1000, "1h", threads) }

func calibrateMillion(threads int) []string {
	return append(refined("run", 1000, "1h", threads),
		"--set", "stations.file=../../cases/balzano/stationsA.csv", "--set", "observations={sigma=0.01,every='30min'}",
		"--set", "truth={seed=1,physics={friction={law='manning',n=0.03}}}", "--set", "assimilation={methods=['4dvar'],window='1h',friction={sigma=0.4,length=4000}}")
}

func (b *bench) million() {
	used := b.command(1, simulateMillion(2)...)
	b.row("GB to simulate a million cells", used.gigabytes, fmt.Sprintf(" (six steps in %.0f s)", used.wall), atMost(5))
	used = b.command(1, calibrateMillion(2)...)
	b.row("GB to calibrate their friction", used.gigabytes, fmt.Sprintf(" (23 gauges, in %.0f s)", used.wall), atMost(16))
}

func (b *bench) againstRelease() {
	source, archive := filepath.Join(b.dir, "release"), filepath.Join(b.dir, "release.tar")
	b.run("git", "archive", "--prefix=release/", "-o", archive, release)
	b.run("tar", "-xf", archive, "-C", b.dir)
	b.run("go", "build", "-C", source, "-o", b.binary(release), "./cmd/swe-da")
	simulate := []string{"simulate", beach, "--threads", "1"}
	b.ratio("the beach's 7 days, over release "+release, b.command(7, simulate...).cpu, b.commandOf(release, 7, simulate...).cpu, atMost(1))
	b.ratio("all of configA, over that release", b.command(3, "run", configA, "--threads", "1").cpu, b.commandOf(release, 3, "run", filepath.Join(source, configA), "--threads", "1").cpu, atMost(1))
}
