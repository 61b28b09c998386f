package adcirc

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/internal/setup/field"
	"swe-da/mesh"
)

// Imported describes a case that Import has written.
type Imported struct {
	Path     string         // of the case file
	Summary  []string       // what was carried over
	Lost     []*input.Error // each setting that was not, or not exactly, and that will change the answer
	Omitted  []*input.Error // each that only tunes ADCIRC or its output
	Warnings []*input.Error // about the files
}

// Print writes the summary and the settings that were not carried over.
func (i *Imported) Print(w io.Writer) {
	fmt.Fprintf(w, "Wrote %s\n", i.Path)
	for _, line := range i.Summary {
		fmt.Fprintf(w, "  %s\n", line)
	}
	for _, line := range i.omissions() {
		fmt.Fprintln(w, line)
	}
}

// omissions ends with what matters most, so that it stays on the screen.
func (i *Imported) omissions() (lines []string) {
	list := func(heading string, all []*input.Error) {
		lines = append(lines, heading)
		for _, e := range all {
			short := *e
			short.File = filepath.Base(e.File)
			lines = append(lines, "  "+short.Error())
		}
	}
	list("Not carried over, and only tuning ADCIRC or its output:", i.Omitted)
	if i.Lost == nil {
		return append(lines, "Nothing else was dropped.")
	}
	list("Not carried over, and WILL CHANGE THE ANSWER:", i.Lost)
	return lines
}

// importer holds an ADCIRC run on its way to being a case.
type importer struct {
	Imported
	dir        string
	run        *fort15
	mesh       *mesh.File
	c          casefile.Case
	files      []companion
	attributes map[string]attribute // by their names in lower case
	hot        hotStart
	// longestStep is what the forcing allows, in seconds.
	longestStep float64
}

// Import writes the case file out from the fort.14, fort.15 and, where they
// are called for, ADCIRC's other files in dir. If out is a
// folder, the case is case.toml in it. The case refers to the files in dir, and
// to a station list and series that are written beside it. Nothing is written
// unless all can be read.
func Import(dir, out string) (*Imported, error) {
	if info, err := os.Stat(out); err == nil && info.IsDir() || strings.HasSuffix(filepath.ToSlash(out), "/") {
		out = filepath.Join(out, "case.toml")
	}
	im := &importer{Imported: Imported{Path: out}, dir: dir, longestStep: usualStep}
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return nil, &input.Error{File: dir, Problem: "this is no folder", Fix: "name the folder that holds fort.14 and fort.15"}
	}
	for _, stage := range []func() error{
		im.readSwitches, im.readMesh, im.readForcing, im.readRest,
		im.readAttributes, im.physics, im.friction, im.viscosity, im.weather,
		im.openBoundaries, im.rivers, im.potential, im.spinUp, im.time, im.stations, im.output, im.save,
	} {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	return &im.Imported, nil
}

// find returns the path of a file such as fort.14 in dir. Where that is absent,
// it takes the name in another letter case, or the only file with its ending.
func find(dir, name string) (path string, found bool) {
	if path, found = findExactly(dir, name); found {
		return path, true
	}
	entries, _ := os.ReadDir(dir) // with no listing, the file is reported as missing
	var alike []string
	for _, e := range entries {
		ending := strings.ToLower(filepath.Ext(e.Name()))
		switch {
		case strings.EqualFold(e.Name(), name):
			return filepath.Join(dir, e.Name()), true
		case strings.HasPrefix(name, "fort.") && (ending == filepath.Ext(name) || ending == ".grd" && name == "fort.14"):
			alike = append(alike, e.Name())
		}
	}
	if len(alike) == 1 {
		return filepath.Join(dir, alike[0]), true
	}
	return path, false
}

func findExactly(dir, name string) (path string, found bool) {
	path = filepath.Join(dir, name)
	_, err := os.Stat(path)
	return path, err == nil
}

// need is find for a file that must be there.
func need(dir, name string) (string, error) {
	path, found := find(dir, name)
	if !found {
		return "", &input.Error{File: path, Problem: "no such file", Fix: "the run needs it, so copy it into the folder"}
	}
	return path, nil
}

func openBeside(dir, name string) (*scan.Scanner, error) {
	path, err := need(dir, name)
	if err != nil {
		return nil, err
	}
	return scan.Open(path, input.MaxTable)
}

func (im *importer) readSwitches() error {
	s, err := openBeside(im.dir, "fort.15")
	if err != nil {
		return err
	}
	im.run = &fort15{Scanner: s, settings: map[string]setting{}}
	im.run.readSwitches()
	return s.Err()
}

func (im *importer) readForcing() error {
	im.run.readForcing(forced{len(im.listed(field.IsOpen)), len(im.listed(isRiver))}, im.dir)
	return im.run.Err()
}

// readRest reads what follows the forcing.
func (im *importer) readRest() error {
	im.run.readNamelists()
	im.readHotStart()
	im.run.readOutput(im.dir)
	if fault, ok := errors.AsType[*input.Error](im.run.Err()); ok {
		fault.Fix = "only output settings follow, so the case takes its own"
		im.Warnings = append(im.Warnings, fault)
	}
	im.c.Title = cmp.Or(im.run.title, im.mesh.Title)
	return nil
}

func (im *importer) readMesh() error {
	path, err := need(im.dir, "fort.14")
	if err != nil {
		return err
	}
	ics := im.setting("ICS")
	lonLat := ics.code() != 1
	if lonLat && ics.code() != 2 && max(ics.code(), -ics.code()) < 20 {
		return im.fault(ics.line, "it is 1 for metres, and 2 or 20 to 24 for degrees", "ICS is %d", ics.code())
	}
	if im.mesh, err = mesh.Read(path, mesh.ReadOptions{LonLat: lonLat}); err != nil {
		if fault, ok := errors.AsType[*input.Error](err); ok && lonLat && inMetres(path) {
			fault.Fix = fmt.Sprintf("ICS is %d in fort.15, which means degrees; for metres it is 1", ics.code())
		}
		return err
	}
	switch {
	case im.mesh.Depth == nil:
		return &input.Error{File: path, Line: im.mesh.NodeLine(0), Problem: "the mesh has no depths, or only zeros", Fix: "give each node its depth as a fourth value"}
	case slices.Max(im.mesh.Depth) <= 0 && len(im.run.attributes) == 0:
		return &input.Error{File: path, Line: im.mesh.NodeLine(0), Problem: "the mesh holds no water: no depth is positive", Fix: "depths in a fort.14 are positive downwards, so check their sign"}
	}
	im.Warnings = append(im.Warnings, im.mesh.Warnings...)
	im.c.Mesh = &casefile.Mesh{File: casefile.Path(path), Coordinates: "metres"}
	units := "metres"
	if lonLat {
		im.c.Mesh.Coordinates, units = "lonlat", "longitude and latitude"
	}
	im.say("mesh", "%d nodes and %d triangles, in %s", len(im.mesh.Nodes), len(im.mesh.Cells), units)
	return nil
}

// inMetres reports whether a file is a sound mesh that is too large to be in degrees.
func inMetres(path string) bool {
	m, err := mesh.Read(path, mesh.ReadOptions{})
	if err != nil {
		return false
	}
	low, high := m.Bounds()
	return max(-low.X, high.X) > 360 || max(-low.Y, high.Y) > 90
}

func (im *importer) setting(name string) setting { return im.run.settings[name] }

func (im *importer) fault(line int, fix, format string, args ...any) *input.Error {
	return &input.Error{File: im.run.File, Line: line, Problem: fmt.Sprintf(format, args...), Fix: fix}
}

func (im *importer) warn(line int, fix, format string, args ...any) {
	im.Warnings = append(im.Warnings, im.fault(line, fix, format, args...))
}

// lose lists a setting on a line of the fort.15 that the case does not follow, and what it does instead.
func (im *importer) lose(line int, instead, format string, args ...any) {
	im.Lost = append(im.Lost, im.fault(line, instead, format, args...))
}

// loseSetting is lose for a setting by its name, with its value and its meaning.
func (im *importer) loseSetting(name, meaning, instead string) {
	s := im.setting(name)
	im.lose(s.line, instead, "%s = %s (%s)", name, number(s.value()), meaning)
}

// omit is lose for a setting that only tunes ADCIRC or its output.
func (im *importer) omit(line int, instead, format string, args ...any) {
	im.Omitted = append(im.Omitted, im.fault(line, instead, format, args...))
}

// omitSetting is omit for a setting by its name, with its value and its meaning.
func (im *importer) omitSetting(name, meaning, instead string) {
	s := im.setting(name)
	im.omit(s.line, instead, "%s = %s (%s)", name, number(s.value()), meaning)
}

func (im *importer) say(topic, format string, args ...any) {
	im.Summary = append(im.Summary, fmt.Sprintf("%-10s %s", topic, fmt.Sprintf(format, args...)))
}
