package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"swe-da/internal/present/figure"
)

// telemacBay is the RMS difference from ADCIRC, in m, of the TELEMAC run that is timed. It was measured once, apart from this.
const telemacBay = 0.036

// telemac returns the median CPU seconds of TELEMAC-2D on Shinnecock, which its script prints last.
func (b *bench) telemac() float64 {
	var times []float64
	for range 5 {
		words := strings.Fields("NaN " + b.run(filepath.Join(b.shared, "peers", "telemac", "run")).output)
		seconds, err := strconv.ParseFloat(words[len(words)-1], 64)
		times, b.err = append(times, seconds), cmp.Or(b.err, err)
	}
	slices.Sort(times)
	return times[len(times)/2]
}

// imported returns the arguments that simulate one of ADCIRC's runs on one thread.
func (b *bench) imported(folder string) []string {
	path := filepath.Join(b.dir, filepath.Base(folder), "case.toml")
	b.run(b.binary("swe-da"), "import", "adcirc", filepath.Join(b.shared, "data", folder), "--out", path)
	return []string{"simulate", path, "--threads", "1"}
}

func (b *bench) bay(sets string) float64 {
	return b.benchmark("validation", "Shinnecock", "1x", "-sets="+sets).metric("Shinnecock", "bay")
}

func (b *bench) againstTelemac(plot string) {
	theirs, shinnecock := b.telemac(), b.imported("shinnecock")
	ours, miss := b.command(5, shinnecock...).cpu, b.bay("")
	b.ratio("Shinnecock as imported: TELEMAC's time over ours", theirs, ours, atLeast(1))
	b.row("and our bay's difference from ADCIRC, m", miss, "", atMost(telemacBay))
	b.ratio("`floodplain-flat`, over that time of TELEMAC's", b.command(5, b.imported("adcirc-runs/floodplain-flat")...).cpu, theirs, atMost(1))
	b.ratio("`rivers`, over the same", b.command(3, b.imported("adcirc-runs/rivers")...).cpu, theirs, atMost(3))

	b.row("a gradient over a forward run: Shinnecock", b.benchmark("validation", "Gradient", "3x").metric("Gradient", "gradient/forward"), "", atMost(2))

	steps := figure.Series{Name: "swe-da, at steps from 2.5 to 60 min", Style: "4dvar", Kind: figure.LinePoints}
	for _, step := range []int{150, 300, 600, 900, 1800, 3600} {
		set := fmt.Sprint("time.step=", step)
		steps.X = append(steps.X, b.command(3, append(slices.Clip(shinnecock), "--set", set)...).cpu)
		steps.Y = append(steps.Y, b.bay(set))
	}
	if b.err != nil {
		return
	}
	b.err = os.WriteFile(plot, figure.Plot{
		Title: "Shinnecock Inlet: two days on one thread",
		X:     figure.Axis{Label: "CPU time, s", Zero: true},
		Y:     figure.Axis{Label: "the bay's RMS difference from ADCIRC, m", Max: 1.2 * math.Max(slices.Max(steps.Y), telemacBay)},
		Series: []figure.Series{
			steps,
			{Name: "as imported", Style: "dc-wme", Kind: figure.Points, X: []float64{ours}, Y: []float64{miss}},
			{Name: "TELEMAC-2D", Style: "observed", Kind: figure.Points, X: []float64{theirs}, Y: []float64{telemacBay}},
		},
	}.SVG(), 0o644)
}
