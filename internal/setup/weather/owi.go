package weather

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"swe-da/internal/format/input"
	"swe-da/mesh"
)

// Oceanweather's (OWI) text files come in pairs, of pressure and of wind. After a
// title, each record has a heading with its grid and date, and then its values from
// the south-west corner: the pressure in hPa, or all of u and then all of v in m/s.

// OWIGrid names the files of one grid. Where Pressure is empty, it is looked for beside File.
type OWIGrid struct{ File, Pressure string }

var (
	owiStart   = regexp.MustCompile(`(?im)^\s*iLat\s*=`)
	owiHeading = regexp.MustCompile(`(?i)^\s*iLat\s*=\s*(\d+)\s*iLong?\s*=\s*(\d+)\s*DX\s*=\s*(\S+?)\s*DY\s*=\s*(\S+?)\s*SWLat\s*=\s*(\S+?)\s*SWLon\s*=\s*(\S+?)\s*DT\s*=\s*(\d{10})([ \d]\d)?`)
)

const (
	owiMissing    = -999
	owiWidth      = 10 // of a value
	maxOWIPoints  = 50_000_000
	owiDecodeSize = 64 << 20 // a larger file is streamed, and must be plain ASCII
)

// owiFile reads one file, record by record.
type owiFile struct {
	path   string
	closer io.Closer
	lines  *bufio.Scanner
	line   int
	// heading is the line that starts the next record, or empty after the last.
	heading string
	values  []float32
}

func openOWI(path string) (*owiFile, error) {
	file, size, err := input.Open(path, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	f := &owiFile{path: path, closer: file, lines: bufio.NewScanner(file)}
	if size <= owiDecodeSize {
		text, err := input.ReadText(path, owiDecodeSize)
		if err != nil {
			f.close()
			return nil, err
		}
		f.lines = bufio.NewScanner(strings.NewReader(text))
	}
	f.lines.Buffer(nil, owiDecodeSize)
	for f.heading == "" && f.line < 10 && f.lines.Scan() {
		if f.line++; owiStart.Match(f.lines.Bytes()) {
			f.heading = f.lines.Text()
		}
	}
	if f.heading == "" {
		f.close()
		return nil, f.errorAt(0, "after its title, an OWI file has a line that starts with iLat=", "this is no OWI file, or it has no records")
	}
	return f, nil
}

func (f *owiFile) close() { _ = f.closer.Close() } // nothing was written

func (f *owiFile) errorAt(line int, fix, format string, args ...any) error {
	return &input.Error{File: f.path, Line: line, Problem: fmt.Sprintf(format, args...), Fix: fix}
}

// owiRecord is what one file, or a pair, gives for one time.
type owiRecord struct {
	patch
	date           time.Time
	line           int
	wind, pressure bool // which it has
}

func (f *owiFile) readHeading() (grid lattice, date time.Time, err error) {
	m := owiHeading.FindStringSubmatch(f.heading)
	var v [6]float64
	ok := m != nil
	for i := 0; ok && i < len(v); i++ {
		v[i], ok = input.Number(m[i+1])
	}
	if ok {
		date, err = time.Parse("200601021504", m[7]+strings.Replace(cmp.Or(m[8], "00"), " ", "0", 1))
	}
	if !ok || err != nil || min(v[0], v[1]) < 2 || v[0]*v[1] > maxOWIPoints || min(v[2], v[3]) <= 0 || math.Abs(v[4]) > 90 || math.Abs(v[5]) > 360 {
		return grid, date, f.errorAt(f.line, fmt.Sprintf("write it as iLat=  28iLong=  32DX=0.0600DY=0.0600SWLat= 34.8000SWLon=-77.2000DT=201108260000, with at most %d points", maxOWIPoints),
			"the OWI heading %s gives no grid and date", input.Quote(f.heading))
	}
	return lattice{x: v[5], y: v[4], dx: v[2], dy: v[3], columns: int(v[1]), rows: int(v[0]), degrees: true}, date, nil
}

// readValues reads up to the next heading, and stops early after more than most values.
func (f *owiFile) readValues(most int) error {
	f.heading, f.values = "", f.values[:0]
	for len(f.values) <= most && f.lines.Scan() {
		f.line++
		text := strings.TrimRight(f.lines.Text(), " \t\r")
		before := len(f.values)
		if f.appendNumbers(strings.Fields(text)) {
			continue
		}
		switch f.values = f.values[:before]; {
		case owiStart.MatchString(text):
			f.heading = text
			return nil
		case strings.Contains(strings.ToLower(text), "oceanweather"): // the title of a file that was joined on
		case !f.appendNumbers(fixedFields(text, owiWidth)): // values that fill their columns run together
			return f.errorAt(f.line, "correct it, or write -999 for a missing value", "the line %s holds something that is no number", input.Quote(text))
		}
	}
	if err := f.lines.Err(); err != nil {
		return f.errorAt(f.line, "copy it again", "the file cannot be read: %v", err)
	}
	return nil
}

func (f *owiFile) appendNumbers(fields []string) bool {
	for _, field := range fields {
		v, ok := input.Number(field)
		if !ok {
			return false
		}
		f.values = append(f.values, float32(v))
	}
	return true
}

func fixedFields(text string, width int) (fields []string) {
	for ; text != ""; text = text[min(width, len(text)):] {
		fields = append(fields, strings.TrimSpace(text[:min(width, len(text))]))
	}
	return fields
}

// read adds the file's next record to r, which is empty or holds that of its partner.
func (f *owiFile) read(r *owiRecord) error {
	line := f.line
	grid, date, err := f.readHeading()
	if err != nil {
		return err
	}
	if r.readings != nil && (grid != r.lattice || !date.Equal(r.date)) {
		return f.errorAt(line, "use files that were made together", "this record's grid or date is not that of the record on line %d of the file that it is paired with", r.line)
	}
	points := grid.columns * grid.rows
	if err := f.readValues(2 * points); err != nil {
		return err
	}
	wind := len(f.values) == 2*points
	switch {
	case !wind && len(f.values) != points:
		return f.errorAt(line, "if the file is cut short, copy it again", "a grid of %d points needs as many pressures, or twice as many winds, but the record's values number %d", points, len(f.values))
	case wind && r.wind || !wind && r.pressure:
		return f.errorAt(line, "pair a file of wind with one of pressure; if one is cut short, copy it again", "this record holds the same quantity as that of the file that it is paired with")
	case r.readings == nil:
		r.lattice, r.date, r.line, r.readings = grid, date, line, make([]reading, points)
	}
	r.wind, r.pressure = r.wind || wind, r.pressure || !wind
	for i, v := range f.values {
		to := &r.readings[i%points]
		switch {
		case v == owiMissing:
			to[0], to[2] = float32(math.NaN()), float32(math.NaN())
		case wind && max(v, -v) <= fastestWind:
			to[i/points] += v
		case !wind && v >= 800 && v <= 1100:
			to[2] += float32(100*float64(v) - ambient)
		default:
			return f.errorAt(line, "give pressures in hPa and winds in m/s, and -999 for a missing value", "this record holds the value %g, which cannot be", v)
		}
	}
	return nil
}

// owiPair reads the one or two files of a grid in step.
type owiPair struct {
	files []*owiFile
	next  *owiRecord // nil after the last
}

func (p *owiPair) advance() error {
	last := p.next
	p.next = nil
	ended := slices.IndexFunc(p.files, func(f *owiFile) bool { return f.heading == "" })
	if going := slices.IndexFunc(p.files, func(f *owiFile) bool { return f.heading != "" }); going < 0 {
		return nil
	} else if ended >= 0 {
		return p.files[ended].errorAt(p.files[ended].line, "copy it again", "the file is cut short: it ends before %s does", p.files[going].path)
	}
	p.next = &owiRecord{}
	for _, f := range p.files {
		if err := f.read(p.next); err != nil {
			return err
		}
	}
	if last != nil && last.wind != p.next.wind {
		return p.files[0].errorAt(p.next.line, "if the file is cut short, copy it again", "this record has not as many values at each point as the one before")
	}
	return nil
}

// owiPartner returns the file that is paired with an OWI file by its name, or "" if there is none.
func owiPartner(path string) string {
	ending := filepath.Ext(path)
	for _, pair := range [][2]string{{".221", ".222"}, {".223", ".224"}, {".217", ".218"}, {".pre", ".win"}, {".pre", ".wnd"}} {
		if i := slices.Index(pair[:], strings.ToLower(ending)); i >= 0 {
			for _, other := range []string{pair[1-i], strings.ToUpper(pair[1-i])} {
				if _, err := os.Stat(strings.TrimSuffix(path, ending) + other); err == nil {
					return strings.TrimSuffix(path, ending) + other
				}
			}
		}
	}
	return ""
}

// owiReader reads nested grids, the coarsest first.
type owiReader struct {
	recorder
	pairs    []*owiPair
	eyes     eyeFinder
	warnings []*input.Error
}

// ReadOWI reads OWI grids, each of which overrules those before it at the places and times that it covers.
func ReadOWI(grids []OWIGrid, o Options) (Source, []*input.Error, error) {
	r := &owiReader{recorder: newRecorder(o, grids[0].File, "OWI", o.LonLat)}
	defer r.close()
	for _, grid := range grids {
		if err := r.open(grid); err != nil {
			return nil, nil, err
		}
	}
	if err := o.needLonLat(r.path, "an OWI grid"); err != nil {
		return nil, nil, err
	}
	base := r.pairs[0]
	if err := o.NeedStart(r.path, base.next.line, base.next.date); err != nil && o.First == nil {
		return nil, nil, err
	}
	for first := o.Since(base.next.date); base.next != nil; {
		if err := r.gather(first); err != nil {
			return nil, nil, err
		}
		if r.done() {
			break
		}
		if err := base.advance(); err != nil {
			return nil, nil, err
		}
	}
	w, warnings, err := r.finish()
	if err != nil {
		return nil, nil, err
	}
	return o.onMap(w), append(r.warnings, warnings...), nil
}

func (r *owiReader) close() {
	for _, pair := range r.pairs {
		for _, f := range pair.files {
			f.close()
		}
	}
}

func (r *owiReader) open(grid OWIGrid) error {
	pair := &owiPair{}
	r.pairs = append(r.pairs, pair)
	for _, path := range []string{grid.File, cmp.Or(grid.Pressure, owiPartner(grid.File))} {
		if path == "" {
			continue
		}
		f, err := openOWI(path)
		if err != nil {
			return err
		}
		pair.files = append(pair.files, f)
	}
	if err := pair.advance(); err != nil || len(pair.files) == 2 {
		return err
	}
	alone := &input.Error{File: grid.File, Problem: "the OWI file has no partner beside it, so only the wind acts", Fix: "name the file of pressures in " + r.Key("pressure")}
	if !pair.next.wind {
		alone.Problem, alone.Fix = "the OWI file has no partner beside it, so only the pressure acts", "name the file of winds in "+r.Key("file")+", and this one in "+r.Key("pressure")
	}
	if len(r.pairs) > 1 {
		alone.Problem, alone.Fix = "the nested OWI file has no partner beside it", "write the nest as { file = …, pressure = … }"
		return alone
	}
	r.warnings = append(r.warnings, alone)
	return nil
}

// gather makes a record of the coarsest grid's next one, and those of the nests that have its date.
func (r *owiReader) gather(first float64) error {
	base := r.pairs[0].next
	found := []*owiRecord{base}
	for _, nest := range r.pairs[1:] {
		for taken := false; !taken && nest.next != nil && !nest.next.date.After(base.date); {
			if taken = nest.next.date.Equal(base.date); taken {
				found = append(found, nest.next)
			} else if r.count > 0 {
				return nest.files[0].errorAt(nest.next.line, "give all the grids the same interval", "the outer grid has no record at this one's time, %s", nest.next.date.Format(time.DateTime))
			}
			if err := nest.advance(); err != nil {
				return err
			}
		}
	}
	var next record
	for _, grid := range found {
		grid.nodes = r.LonLat
		next.layers = append(next.layers, &grid.patch)
	}
	next.eye = r.eyes.follow(found)
	return r.add(r.timeOf(r.Since(base.date), first), base.line, next)
}

// eyeFinder follows the lowest pressure from record to record.
type eyeFinder struct{ places []mesh.Point }

// follow returns the storm's eye, once it has been seen at three places, all below 1000 hPa and inside a grid.
func (e *eyeFinder) follow(grids []*owiRecord) *eye {
	lowest, inside := float32(100000-ambient), false
	var place mesh.Point
	for _, g := range grids {
		for k, s := range g.readings {
			if i, j := k%g.columns, k/g.columns; s[2] < lowest {
				lowest, inside = s[2], i > 0 && j > 0 && i < g.columns-1 && j < g.rows-1
				place = mesh.Point{X: g.x + float64(i)*g.dx, Y: g.y + float64(j)*g.dy}
			}
		}
	}
	if inside && (len(e.places) == 0 || place != e.places[len(e.places)-1]) {
		e.places = append(e.places, place)
	}
	n := len(e.places)
	if !inside || n < 3 {
		return nil
	}
	before, after := bearing(e.places[n-3], e.places[n-2]), bearing(e.places[n-2], place)
	return &eye{place, before + math.Remainder(after-before, 360)/2}
}

// OWIDates returns the dates of an OWI file's records.
func OWIDates(path string) (dates []time.Time, err error) {
	f, err := openOWI(path)
	if err != nil {
		return nil, err
	}
	defer f.close()
	for f.heading != "" {
		_, date, err := f.readHeading()
		if err != nil {
			return nil, err
		}
		dates, f.heading = append(dates, date), ""
		for f.heading == "" && f.lines.Scan() {
			if f.line++; slices.Contains(f.lines.Bytes(), '=') && owiStart.Match(f.lines.Bytes()) {
				f.heading = f.lines.Text()
			}
		}
	}
	return dates, nil
}
