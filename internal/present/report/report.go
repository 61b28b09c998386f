// Package report writes report.html: one page that needs no network, and tells
// what an experiment found.
//
// Plots are SVG, made here. Maps are drawn by the page's script from packed
// nodal values, so that they can follow a slider and be zoomed.
package report

import (
	"embed"
	"errors"
	"html/template"
	"io"
	"path/filepath"
	"slices"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/results"
)

// How the page's 10 MB are shared out. The maps get what the rest leaves, up to their own limit.
const (
	pageBytes = 9_300_000
	mapBytes  = 6_000_000
)

func stationBytes(stations int) int { return min(2_000_000+12_000*stations, 5_500_000) }

//go:embed assets
var assets embed.FS

// FileName is the report's name in a folder of results.
const FileName = "report.html"

// Files returns a function that adds to a folder of results a Lorenz model's
// figures and, if it is wanted, the report. It keeps at most so many cores busy.
func Files(page bool, threads int) func(r *results.Results, dir string) error {
	return func(r *results.Results, dir string) (err error) {
		for _, p := range lorenzPlots(r) {
			err = errors.Join(err, atomicfile.WriteBytes(filepath.Join(dir, p.Name+".svg"), p.Plot.SVG()))
		}
		if err == nil && page {
			err = atomicfile.Write(filepath.Join(dir, FileName), func(w io.Writer) error { return Write(w, r, dir, threads) })
		}
		return err
	}
}

// Write writes the report on r. The maps against time come from each run's
// fields.nc under dir, and are left out where there is none.
func Write(w io.Writer, r *results.Results, dir string, threads int) error {
	layout, err := template.ParseFS(assets, "assets/page.html")
	if err != nil {
		return err
	}
	p := page{Title: clip(r.Title, 200), Facts: facts(r), Answer: answerOf(r, dir), Program: r.Program,
		Style: template.CSS(asset("page.css")), Script: template.JS(asset("page.js"))}
	if r.Coast == nil {
		p.Sections = lorenzSections(r)
	} else {
		p.addCoast(r, dir, threads)
	}
	p.Sections = slices.DeleteFunc(p.Sections, func(s section) bool { return len(s.Blocks) == 0 })
	return layout.Execute(w, p)
}

func (p *page) addCoast(r *results.Results, dir string, threads int) {
	series, scores, estimates := stationSection(r), scoreSection(r), estimateSection(r)
	closing := []section{choiceSection(r), constantSection(r), harmonicSection(r), minimiserSection(r), spreadSection(r), rejectedSection(r), caseSection(r)}
	room := pageBytes
	for _, s := range append([]section{series, scores, estimates}, closing...) {
		room -= weight(s.Blocks)
	}
	maps := newAtlas(r, dir, min(room, mapBytes), threads)
	p.Maps = maps
	p.Script += template.JS(asset("data.js") + asset("view.js") + asset("axes.js") + asset("board.js") + asset("maps.js"))
	p.Sections = append([]section{maps.coastSection(r), series, scores, maps.timeSection(r), estimates}, closing...)
}

func asset(name string) string {
	text, err := assets.ReadFile("assets/" + name)
	if err != nil {
		panic(err) // the assets are part of the program
	}
	return string(text)
}

// facts is the line under the title.
func facts(r *results.Results) []string {
	var list []string
	if c := r.Coast; c != nil {
		span := duration(r.Duration)
		if !r.Start.IsZero() {
			span += " from " + r.Start.UTC().Format("2 January 2006, 15:04 UTC")
		}
		list = append(list, span, "steps of "+plain(r.Step)+" s", count(len(c.Mesh.Cells), "triangle"))
		if len(r.Stations) > 0 {
			list = append(list, count(len(r.Stations), "station"))
		}
	} else {
		list = append(list, modelNames[r.Model], plain(r.Duration)+" time units", "steps of "+plain(r.Step))
	}
	if r.Run(results.Truth) != nil {
		list = append(list, "twin experiment")
	}
	return list
}
