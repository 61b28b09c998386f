// Speed measures swe-da against its speed targets and prints them as tables.
// Run it on an idle machine from the top of the checkout: go run ./tools/speed
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"

	"swe-da/internal/numeric/simd"
)

// What the peers take on the same kind of machine, in seconds on one thread.
const (
	swemnicsBeach, swemnicsFine = 46, 43
	adcircShinnecock            = 146
)

func main() {
	million := flag.Bool("million", true, "include the million cells, which need 11 GB and a minute")
	shinnecock := flag.String("shinnecock", "../shared/data/shinnecock", "the `folder` of ADCIRC's Shinnecock Inlet case")
	flag.Parse()
	log.SetFlags(0)
	dir, err := os.MkdirTemp("", "swe-da-speed")
	if err != nil {
		log.Fatal(err)
	}
	b := &bench{dir: dir}
	b.build()
	fmt.Printf("%s/%s, %d cores, %s kernels, %s\n\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), simd.Use, runtime.Version())
	fmt.Print("| work | target | measured | met |\n|---|---|---|---|\n")
	b.commands(*shinnecock)
	b.ratios()
	b.scaling()
	if *million {
		used := b.benchmark("dg", "Million", "1x").usage
		b.row("a million cells, six steps forward and adjoint", "10 GB", used.gigabytes <= 10, fmt.Sprintf("%.1f GB, %.0f s", used.gigabytes, used.seconds))
	}
	b.kernels()
	if err := errors.Join(b.err, os.RemoveAll(dir)); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) row(work, target string, met bool, measured string) {
	if b.err == nil {
		fmt.Printf("| %s | %s | %s | %s |\n", work, target, measured, map[bool]string{true: "yes", false: "no"}[met])
	}
}

const configA = "cases/balzano/configA.toml"

// beach is the arguments that simulate the beach on nx² cells.
func beach(nx, steps, threads int) []string {
	return []string{
		"simulate", configA, "--threads", fmt.Sprint(threads), "--set", fmt.Sprint("time.duration=", 600*steps),
		"--set", fmt.Sprintf("mesh.rectangle={length=13800,width=7200,nx=%d,ny=%d}", nx, nx/2),
	}
}

// commands times whole commands, with their default outputs.
func (b *bench) commands(shinnecock string) {
	t := b.command(5, beach(12, 1008, 1)...).seconds
	b.row("beach, 7 days, one thread", "0.77 s", t <= 0.77, fmt.Sprintf("%.2f s, %.0f times SWEMniCS", t, swemnicsBeach/t))
	t = b.command(5, beach(48, 72, 1)...).seconds
	b.row("beach at 48 × 24, 72 steps, one thread", "1.4 s", t <= 1.4, fmt.Sprintf("%.2f s, %.0f times SWEMniCS", t, swemnicsFine/t))
	t = b.command(3, "run", configA, "--threads", "2").seconds
	b.row("all of configA, two cores", "15 s", t <= 15, fmt.Sprintf("%.1f s", t))

	if _, err := os.Stat(shinnecock); err != nil {
		log.Printf("Shinnecock is left out: %v", err)
		return
	}
	imported := filepath.Join(b.dir, "shinnecock.toml")
	b.run(b.binary("swe-da"), "import", "adcirc", shinnecock, "--out", imported)
	t = b.command(3, "simulate", imported, "--threads", "1").seconds
	b.row("Shinnecock as imported, two days, one thread", "49 s", t <= 49, fmt.Sprintf("%.1f s, %.0f times ADCIRC", t, adcircShinnecock/t))
}

func (b *bench) ratios() {
	gradient := b.benchmark("dg", "Gradient", "4s")
	for _, c := range [][2]string{{"window", "windows of an hour"}, {"week", "7 days"}, {"fine", "48 × 24"}} {
		r := gradient.metric("Gradient/"+c[0], "gradient/forward")
		b.row("a gradient over a forward run: "+c[1], "1.5", r <= 1.5, fmt.Sprintf("%.2f", r))
	}
	r := b.benchmark("dg", "Columns", "3s").metric("Columns", "23/1")
	b.row("23 adjoint columns over one", "6", r <= 6, fmt.Sprintf("%.1f", r))
}

func (b *bench) scaling() {
	const steps = 72
	small, two := b.command(3, beach(100, steps, 1)...), b.command(3, beach(100, steps, 2)...)
	gain := small.seconds / two.seconds
	b.row("two threads over one, 10,000 cells", "1.7", gain >= 1.7, fmt.Sprintf("%.2f", gain))
	large, two := b.command(1, beach(316, steps, 1)...), b.command(1, beach(316, steps, 2)...)
	gain = large.seconds / two.seconds
	b.row("two threads over one, 100,000 cells", "1.7", gain >= 1.7, fmt.Sprintf("%.2f", gain))
	r := large.seconds / small.seconds
	b.row("100,000 cells over 10,000: time", "15", r <= 15, fmt.Sprintf("%.1f (%.1f s over %.2f s)", r, large.seconds, small.seconds))
	r = large.gigabytes / small.gigabytes
	b.row("100,000 cells over 10,000: memory", "11", r <= 11, fmt.Sprintf("%.1f (%.2f GB over %.2f GB)", r, large.gigabytes, small.gigabytes))
}

// kernels sets the hot kernels beside what one core can do.
func (b *bench) kernels() {
	algebra, levels := b.benchmark("block", "Algebra/^(144|99856)$", "1s"), b.benchmark("dg", "Kernels", "3s")
	if b.err != nil {
		return
	}
	arithmetic, cache, memory := peakGflops(), readRate(768<<10), readRate(2<<30)
	fmt.Print("\n| kernel | rate | limit of one core | share |\n|---|---|---|---|\n")
	for _, c := range []struct {
		what, name, unit, limit string
		most                    float64
	}{
		{"factorisation, 144 cells", "144/factorise", "Gflop/s", "single-precision FMA", arithmetic},
		{"factorisation, 100,000 cells", "99856/factorise", "Gflop/s", "single-precision FMA", arithmetic},
		{"solve, 144 cells", "144/solve", "GB/s", "second-level cache", cache},
		{"solve, 100,000 cells", "99856/solve", "GB/s", "memory", memory},
		{"matrix product, 144 cells", "144/mul", "GB/s", "second-level cache", cache},
		{"matrix product, 100,000 cells", "99856/mul", "GB/s", "memory", memory},
	} {
		if rate := algebra.metric("Algebra/"+c.name, c.unit); c.most > 0 {
			fmt.Printf("| %s | %.1f %s | %.1f, %s | %.0f%% |\n", c.what, rate, c.unit, c.most, c.limit, 100*rate/c.most)
		}
	}
	fmt.Println()
	for _, level := range simd.Available()[1:] {
		fmt.Printf("The beach runs %.1f times as fast with the %s kernels as with the Go ones.\n", levels.metric("Kernels", "go/"+level.String()), level)
	}
}
