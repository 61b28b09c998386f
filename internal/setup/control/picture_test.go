package control_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"swe-da/internal/format/results"
	"swe-da/internal/present/figure"
	"swe-da/internal/sharedtest"
)

var picture = flag.String("picture", "", "the PNG `file` for BenchmarkPicture to write, from the top of the checkout")

const panelWidth, panelHeight, creditHeight = 600, 290, 30

// heldOutPanel draws a gauge's readings, the free run, and 4D-Var with its band, from the spin-up's end to the last reading assimilated.
func heldOutPanel(r *results.Results, station, place string) []byte {
	i := slices.IndexFunc(r.Stations, func(s results.Station) bool { return s.Name == station })
	end := r.Duration
	if r.ForecastFrom > 0 {
		end = r.ForecastFrom
	}
	series := func(name, style string, times, values, total []float64) figure.Series {
		s := figure.Series{Name: name, Style: style}
		for k, t := range times {
			if t < r.Spinup || t > end {
				continue
			}
			if s.X, s.Y = append(s.X, t/3600), append(s.Y, values[k]); total != nil {
				s.Low, s.High = append(s.Low, values[k]-results.Z90*total[k]), append(s.High, values[k]+results.Z90*total[k])
			}
		}
		return s
	}
	free, fitted := r.Run("free"), r.Run("4dvar")
	readings := series("gauge", "observed", r.Stations[i].Times, r.Stations[i].Values, nil)
	readings.Kind = figure.Points
	return figure.Plot{
		Title: place + ", held out", Width: panelWidth, Height: panelHeight,
		X: figure.Axis{Label: "hours from " + r.Start.UTC().Format("2 January 2006, 15:04 UTC")}, Y: figure.Axis{Label: "level (m)"},
		Series: []figure.Series{
			series("before", "free", free.Times, free.Series[i].Values, nil),
			series("calibrated, with its 90% band", "4dvar", fitted.Times, fitted.Series[i].Values, fitted.Series[i].Total),
			readings,
		},
	}.SVG()
}

// BenchmarkPicture draws every held-out gauge of Merimbula and of Ike.
func BenchmarkPicture(b *testing.B) {
	if *picture == "" {
		b.Skip("skipped: -picture names no file")
	}
	for b.Loop() {
		lake, storm := run(b, merimbula.bare(b)), run(b, ike.bare(b))
		var page strings.Builder
		page.WriteString(`<!doctype html><meta charset="utf-8"><body style="margin:0;background:white;display:grid;grid-template-columns:auto auto">`)
		page.Write(heldOutPanel(lake, "gauge3", "Merimbula Lake, gauge 3"))
		page.Write(heldOutPanel(storm, "Calcasieu Pass", "Hurricane Ike, Calcasieu Pass"))
		page.Write(heldOutPanel(lake, "gauge7", "Merimbula Lake, gauge 7"))
		page.Write(heldOutPanel(storm, "Galveston Pier 21", "Hurricane Ike, Galveston Pier 21"))
		page.WriteString(`<p style="grid-column:1/3;margin:8px 56px 0;font:12px sans-serif;color:#556">Gauges: Merimbula from github.com/stoiver/merimbula; Ike from NOAA CO-OPS, by way of CERA.</p>`)
		html := filepath.Join(b.TempDir(), "picture.html")
		if err := os.WriteFile(html, []byte(page.String()), 0o666); err != nil {
			b.Fatal(err)
		}
		sharedtest.Output(b, "chromium", "--headless", "--no-sandbox", "--hide-scrollbars", "--user-data-dir="+b.TempDir(),
			fmt.Sprintf("--window-size=%d,%d", 2*panelWidth, 2*panelHeight+creditHeight), "--screenshot="+filepath.Join(sharedtest.Root(b), *picture), html)
	}
}
