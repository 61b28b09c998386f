package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// launch runs a program on so many ranks of this machine. Its peak memory is that of the largest.
func (b *bench) launch(ranks int, program string, args ...string) result {
	launcher := []string{"--allow-run-as-root", "--oversubscribe", "-n", fmt.Sprint(ranks), b.binary(program)}
	return b.run("mpirun", append(launcher, args...)...)
}

func (b *bench) commandOn(ranks int, args []string) usage {
	out := filepath.Join(b.dir, "out")
	used := b.launch(ranks, "swe-da", append(args, "--quiet", "--out", out)...).usage
	b.err = cmp.Or(b.err, os.RemoveAll(out))
	return used
}

func (b *bench) onRanks(million bool) {
	b.run("go", "build", "-tags", "mpi", "-o", b.binary("swe-da"), "./cmd/swe-da")
	b.run("go", "test", "-c", "-tags", "mpi", "-o", b.binary("dg"), "./dg")
	sweeps := func(ranks int) result {
		return b.launch(ranks, "dg", "-test.run=^$", "-test.bench=Ranks", "-test.benchtime=1x")
	}
	// One rank and two take turns, so that the machine's neighbours slow both alike.
	const turns = 3
	var whole, forward, backward [2][]float64
	var one result
	for turn := range 2 * turns {
		i := 1 - turn%2
		one = sweeps(1 + i)
		whole[i] = append(whole[i], b.commandOn(1+i, refined("simulate", 316, "12h", 1)).wall)
		forward[i], backward[i] = append(forward[i], one.metric("Ranks", "forward-s")), append(backward[i], one.metric("Ranks", "adjoint-s"))
	}
	gain := func(work string, times [2][]float64) {
		slices.Sort(times[0])
		slices.Sort(times[1])
		b.ratio("one rank over two, 100,000 cells: "+work, times[0][turns/2], times[1][turns/2], atLeast(1.6))
	}
	gain("a forward run", forward)
	gain("an adjoint sweep", backward)
	gain("all of `simulate`", whole)
	many := sweeps(64)
	for _, way := range []string{"forward", "adjoint"} {
		over, under := many.metric("Ranks", way+"-solves/step"), one.metric("Ranks", way+"-solves/step")
		b.row("solves on 64 ranks over those on one, "+way, over/under, fmt.Sprintf(" (%.3g a step over %.3g)", over, under), atMost(1.5))
	}
	if million {
		b.memoryOnRanks("simulate", simulateMillion(1))
		b.memoryOnRanks("calibrate", calibrateMillion(1))
	}
	b.project()
}

func (b *bench) memoryOnRanks(work string, args []string) {
	over, under := b.commandOn(8, args).gigabytes, b.commandOn(1, args).gigabytes
	b.row("the largest of 8 ranks' memory over one process's, to "+work+" a million cells", over/under, fmt.Sprintf(" (%.3g GB over %.3g GB)", over, under), atMost(0.25))
}

// costs are those of a new matrix with its factors, or of an iteration.
type costs struct{ work, total, megabytes, messages float64 }

// next goes on from the costs on a quarter of c's ranks to those on four times as many, given how much faster they rise then.
func (c costs) next(before costs, faster float64) costs {
	on := func(x, before float64) float64 { return x + faster*(x-before) }
	return costs{on(c.work, before.work), on(c.total, before.total), on(c.megabytes, before.megabytes), on(c.messages, before.messages)}
}

// project takes what the separators add to a factorisation to grow as the number of cells, and what they add to an iteration as its root.
func (b *bench) project() {
	measured := b.benchmark("dg", "Projection", "1x")
	if b.err != nil {
		return
	}
	of := func(ranks int, what string) costs {
		metric := func(unit string) float64 { return measured.metric(fmt.Sprint("Projection/ranks=", ranks), what+unit) }
		return costs{metric("-work-ms"), metric("-ms"), metric("-MB"), metric("-messages")}
	}
	fmt.Print("\n| ranks | factorisation, ms | of that, work | MB, messages | iteration, ms | of that, work | MB, messages | step, ms |\n|---|---|---|---|---|---|---|---|\n")
	row := func(name string, f, i costs) {
		const factorisations, iterations = 1.0 / 3, 3.7 // in a step at Shinnecock
		fmt.Printf("| %s | %.0f | %.0f | %.0f, %.0f | %.1f | %.1f | %.2f, %.0f | %.0f |\n", name,
			f.total, f.work, f.megabytes, f.messages, i.total, i.work, i.megabytes, i.messages, factorisations*f.total+iterations*i.total)
	}
	for ranks := 1; ranks <= 256; ranks *= 4 {
		row(fmt.Sprint(ranks), of(ranks, "factors"), of(ranks, "iteration"))
	}
	for name, ranks := range []int{64, 256} {
		row([]string{"256, projected as a check", "**1,024, projected**"}[name],
			of(ranks, "factors").next(of(ranks/4, "factors"), 4), of(ranks, "iteration").next(of(ranks/4, "iteration"), 2))
	}
}
