package adcirc

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"swe-da/dg"
	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/internal/setup/field"
	"swe-da/mesh"
)

// Model is a calibrated model, on its way back to ADCIRC.
type Model struct {
	Case   *casefile.Case
	Mesh   *mesh.File
	Config dg.Config
	// Friction is the friction law's coefficient. It has no values where there is no friction.
	Friction field.Attribute
	// Unsteady says that the calibration also corrected the forcing from hour to hour, which the model leaves out.
	Unsteady bool
}

// exporter writes a Model's files into a folder.
type exporter struct {
	Model
	dir      string
	warnings []*input.Error
	// wanted says that the files are likely to go to ADCIRC, so that warnings about them are of use.
	wanted bool
}

// Export writes fort.14, fort.13 and fort.15 into dir. Where the mesh is a fort.14,
// they are the files that lie beside it, with only the values that differ in the model
// replaced. With no fort.15 to start from, the tide is written as a block for one.
// The warnings say what ADCIRC cannot take, if there is a fort.15 or the case asks for
// ADCIRC's output. They name the files without their folder.
func Export(dir string, m Model) ([]*input.Error, error) {
	e := &exporter{Model: m, dir: dir, wanted: m.Case.Output.ADCIRC}
	im := e.readRun()
	if m.Unsteady {
		e.warn("fort.15", "ADCIRC will give the run of case.toml in this folder, which may fit the gauges less well",
			"the corrections to the forcing that vary in time are in none of ADCIRC's files")
	}
	all := m.Mesh.Strings
	if all == nil {
		all = e.listBoundaries()
	}
	if err := e.writeMesh(im, all); err != nil {
		return nil, err
	}
	attributes := []field.Attribute{m.Friction}
	var err error
	if im == nil {
		e.warnOfFriction()
		err = e.writeTideBlock(all)
	} else {
		attributes, err = e.writeFort15(im)
	}
	if err == nil {
		err = e.writeAttributes(slices.DeleteFunc(attributes, func(a field.Attribute) bool { return a.Values == nil }))
	}
	return e.warnings, err
}

func (e *exporter) warn(file, fix, format string, args ...any) {
	if !e.wanted {
		return
	}
	e.warnings = append(e.warnings, &input.Error{File: file, Problem: fmt.Sprintf(format, args...), Fix: fix})
}

func (e *exporter) write(name string, content func(io.Writer) error) error {
	return atomicfile.Write(filepath.Join(e.dir, name), content)
}

func (e *exporter) fromADCIRC() bool { return e.Mesh.Format == "ADCIRC fort.14" }

// readRun reads the fort.15 beside the mesh, or returns nil if there is none that fits it.
func (e *exporter) readRun() *importer {
	im := &importer{dir: filepath.Dir(e.Mesh.Path), mesh: e.Mesh}
	if _, found := find(im.dir, "fort.15"); !found || !e.fromADCIRC() {
		return nil
	}
	e.wanted = true
	err := im.readSwitches()
	if err == nil {
		err = im.readForcing()
	}
	if err == nil {
		err = im.readAttributes()
	}
	if err != nil {
		e.warn("fort.15", "correct it, or copy the values in by hand", "the file is not written, as the one beside the mesh cannot be read (%v)", err)
		return nil
	}
	return im
}

// listBoundaries returns the boundaries for a mesh whose file lists none as a fort.14 does.
func (e *exporter) listBoundaries() []mesh.NodeString {
	var open, rivers []string
	for _, b := range e.Config.Boundaries {
		if b.Kind != dg.Discharge {
			open = append(open, b.Name)
			continue
		}
		rivers = append(rivers, b.Name)
		width := 0.0
		for _, w := range widths(e.Mesh.Mesh, e.Mesh.Boundary(b.Name)) {
			width += w
		}
		e.warn("fort.14", fmt.Sprintf("give ADCIRC its discharge over its width of %.6g m, under NFFR in fort.15 or in fort.20", width),
			"the river %q is written as a flux boundary of type 22, without its flow", b.Name)
	}
	return boundaryStrings(e.Mesh, open, rivers)
}

func (e *exporter) writeMesh(im *importer, all []mesh.NodeString) error {
	for _, b := range e.Config.Boundaries {
		if flows := slices.Concat(e.Mesh.Open, e.Mesh.Rivers, e.Mesh.Radiating); e.Mesh.Strings != nil && !slices.Contains(flows, b.Name) {
			e.warn("fort.14", "change its type there", "the case opens %q, which the file lists as land", b.Name)
		}
	}
	if !e.fromADCIRC() {
		return e.write("fort.14", func(w io.Writer) error { return writeFort14(w, e.Mesh, e.Config.Depth, all) })
	}
	d, err := readDraft(e.Mesh.Path)
	if err != nil {
		return err
	}
	least := math.Inf(-1) // to which ADCIRC deepens the nodes itself
	if im != nil && im.setting("NOLIFA").code() < 2 && e.Case.Mesh.Depth == nil {
		least = im.setting("H0").value()
	}
	for n, depth := range e.Config.Depth {
		if old, ok := d.value(e.Mesh.NodeLine(n), 3); !ok || old != depth && max(old, least) != depth {
			d.setValues(e.Mesh.NodeLine(n), 3, depth)
		}
	}
	return e.write("fort.14", d.writeTo)
}

// writeAttributes puts the attributes into the fort.13 beside the mesh, or else into a new one.
func (e *exporter) writeAttributes(attributes []field.Attribute) error {
	var old []field.Attribute
	path, found := find(filepath.Dir(e.Mesh.Path), "fort.13")
	if found && e.fromADCIRC() {
		if all, err := field.ReadFort13(path, e.Mesh); err == nil { // one that does not fit this mesh is not the run's
			old = all
		}
	}
	if len(old) == 0 {
		if len(attributes) == 0 {
			return nil
		}
		return e.write("fort.13", func(w io.Writer) error { return WriteFort13(w, e.Mesh, attributes...) })
	}
	d, err := readDraft(path)
	if err != nil {
		return err
	}
	count, lastListed := len(old), 0
	for _, a := range old {
		lastListed = max(lastListed, a.ListLines[1])
	}
	var headers, lists strings.Builder
	for _, a := range attributes {
		i := slices.IndexFunc(old, func(o field.Attribute) bool { return strings.EqualFold(o.Name, a.Name) })
		if i < 0 {
			count++
			writeHeader(&headers, a)
			writeList(&lists, e.Mesh, a)
		} else if !slices.Equal(old[i].Values, a.Values) {
			var list strings.Builder
			a.Name = old[i].Name
			writeList(&list, e.Mesh, a)
			d.setValues(old[i].HeaderLines[1], 0, commonest(a.Values))
			d.replace(old[i].ListLines[0], old[i].ListLines[1], list.String())
		}
	}
	if count > len(old) {
		d.setValues(d.before(old[0].HeaderLines[0]), 0, float64(count))
		d.insertAfter(old[len(old)-1].HeaderLines[1], headers.String())
		d.insertAfter(lastListed, lists.String())
	}
	return e.write("fort.13", d.writeTo)
}

// draft is a user's file with some lines changed. Lines keep the numbers that they have in the file.
type draft struct {
	original []byte
	lines    []string // with their ends
	changed  bool
}

func readDraft(path string) (*draft, error) {
	data, err := input.ReadBytes(path, input.MaxData)
	if err != nil {
		return nil, err
	}
	text, err := input.Decode(path, data)
	if !strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	return &draft{original: data, lines: slices.Collect(strings.Lines(text))}, err
}

func (d *draft) fields(line int) []string {
	s := scan.New("", d.lines[line-1])
	s.NextLine()
	return s.Fields
}

func (d *draft) value(line, field int) (float64, bool) {
	if fields := d.fields(line); field < len(fields) {
		return input.Number(fields[field])
	}
	return 0, false
}

// before returns the last line with values above another.
func (d *draft) before(line int) int {
	for line--; line > 1 && len(d.fields(line)) == 0; line-- {
	}
	return line
}

// setValues replaces numbers from one field of a line on, unless they are those already. It keeps the comment.
func (d *draft) setValues(line, from int, values ...float64) {
	fields, same := d.fields(line), true
	for i, v := range values {
		old, ok := d.value(line, from+i)
		if same = same && ok && old == v; ok {
			fields[from+i] = number(v)
		} else {
			fields = slices.Insert(fields, min(from+i, len(fields)), number(v))
		}
	}
	if same {
		return
	}
	text := strings.Join(fields, " ")
	if i := strings.IndexAny(d.lines[line-1], "!=#"); i >= 0 {
		text += " " + strings.TrimSuffix(d.lines[line-1][i:], "\n")
	}
	d.replace(line, line, text+"\n")
}

func (d *draft) replace(first, last int, text string) {
	clear(d.lines[first-1 : last])
	d.lines[last-1], d.changed = text, true
}

// insertAfter must follow any other change to that line.
func (d *draft) insertAfter(line int, text string) {
	d.lines[line-1] += text
	d.changed = d.changed || text != ""
}

func (d *draft) writeTo(w io.Writer) error {
	if !d.changed {
		_, err := w.Write(d.original)
		return err
	}
	text := []byte(strings.Join(d.lines, ""))
	if bytes.Contains(d.original, []byte("\r\n")) {
		text = bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))
	}
	_, err := w.Write(text)
	return err
}
