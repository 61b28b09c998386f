package harmonicfile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"swe-da/internal/format/input"
)

// The headings that are understood, the likeliest first.
var (
	amplitudeNames   = []string{"amplitude", "amp", "ampl", "h", "a"}
	phaseNames       = []string{"phase_gmt", "phase_utc", "greenwich phase", "phase", "phase lag", "pha", "phs", "lag", "g"}
	constituentNames = []string{"constituent", "constituent name", "con", "const", "component", "wave", "tide", "name"}
	stationNames     = []string{"station", "station name", "gauge", "tide_gauge_name", "site", "location", "name"}
	idNames          = []string{"station id", "id"}
)

// columns says where one constant stands in a row. Name is -1 where the heading gives the name.
type columns struct {
	name, amplitude, phase, speed int
	heading                       string
	metres, degrees               float64 // the sizes of the units
}

// wideHeading matches "M2_amp" and "M2 phase".
var wideHeading = regexp.MustCompile(`^(?i)(\d?[a-z]+\d?)[ _.-]+(amplitude|amp|ampl|a|h|phase|pha|phs|lag|g)$`)

// findColumns reads a header with a row for each constituent, or with a pair of columns for each.
func findColumns(header input.Row) []columns {
	long := columns{name: -1, amplitude: header.Column(amplitudeNames...), phase: header.Column(phaseNames...), speed: header.Column("speed")}
	for _, want := range constituentNames {
		// NOAA's "Constituent #" is a serial number, beside "Name".
		if i := header.Column(want); long.name < 0 && i >= 0 && !strings.Contains(header.Cell(i), "#") {
			long.name = i
		}
	}
	if i := header.Column("constituent"); long.name < 0 && i == 0 {
		long.name = i // a header that is written as a comment
	}
	if min(long.name, long.amplitude, long.phase) >= 0 {
		return []columns{long}
	}
	var wide []columns
	for i, cell := range header.Cells {
		name, _ := input.Heading(cell)
		m := wideHeading.FindStringSubmatch(name)
		if m == nil {
			continue
		}
		k := slices.IndexFunc(wide, func(c columns) bool { return strings.EqualFold(c.heading, m[1]) })
		if k < 0 {
			k, wide = len(wide), append(wide, columns{name: -1, amplitude: -1, phase: -1, speed: -1, heading: m[1]})
		}
		if slices.Contains(amplitudeNames, strings.ToLower(m[2])) {
			wide[k].amplitude = i
		} else {
			wide[k].phase = i
		}
	}
	return slices.DeleteFunc(wide, func(c columns) bool { return min(c.amplitude, c.phase) < 0 })
}

func (r *reader) table(text string) error {
	t, err := input.ParseTable(r.file, text, func(row input.Row) bool { return len(findColumns(row)) > 0 })
	if err != nil {
		return err
	}
	all := findColumns(t.Header)
	if len(all) == 0 {
		return r.errorf(t.HeaderGuess(), "head the columns station,constituent,amplitude,phase", "the table has no headings for a constituent, its amplitude and its phase")
	}
	for i := range all {
		if err := r.units(t, &all[i]); err != nil {
			return err
		}
	}
	p := findPlace(t, all[0].name)
	if err := t.Unique(p.station, p.id, p.x, p.y); err != nil {
		return err
	}
	var at Site
	for _, row := range t.Rows {
		if at, err = p.read(t, row, at); err != nil {
			return err
		}
		for _, c := range all {
			if err := r.cells(t, row, c, at); err != nil {
				return err
			}
		}
	}
	return nil
}

var greenwichWord = regexp.MustCompile(`(?i)greenwich|(gmt|utc)($|[^-+ ]| [^-+])`)

// saysGreenwich reports whether the heading of the phases, or a note on them, says that they are for UTC.
func saysGreenwich(t *input.Table, phase int) bool {
	return greenwichWord.MatchString(t.Header.Cell(phase)) || slices.ContainsFunc(t.Notes(), func(note input.Written) bool {
		return strings.Contains(strings.ToLower(note.Text), "phase") && greenwichWord.MatchString(note.Text)
	})
}

// units reads those that the table states for an amplitude and its phase.
func (r *reader) units(t *input.Table, c *columns) error {
	if err := t.Unique(c.name, c.amplitude, c.phase); err != nil {
		return err
	}
	stated, err := t.StatedThroughout(c.amplitude, input.Length)
	if err != nil {
		return err
	}
	if c.metres, err = r.metres(stated); err != nil {
		return err
	}
	if note := t.LocalNote(); note.Line > 0 && !saysGreenwich(t, c.phase) {
		return t.Errorf(input.Row{Line: note.Line}, `give Greenwich lags, for UTC; if they are, head them "phase (UTC)"`, "the file says %s", input.Quote(note.Text))
	}
	_, unit := input.Heading(t.Header.Cell(c.phase))
	words := strings.FieldsFunc(strings.ToLower(unit), func(r rune) bool { return strings.ContainsRune(" ,.°º", r) })
	if c.degrees, err = input.Unit(t.Stated(c.phase, input.Angle).Unit, input.Angle); err != nil {
		c.degrees = 1
	}
	for _, word := range words {
		switch word {
		case "rad", "radian", "radians", "deg", "degree", "degrees", "gmt", "utc", "ut", "greenwich":
		default:
			return t.Errorf(t.Header, "give Greenwich lags, in degrees and for UTC", "the phases are in %s", input.Quote(unit))
		}
	}
	return nil
}

func (r *reader) cells(t *input.Table, row input.Row, c columns, at Site) error {
	if input.Missing(row.Cell(c.amplitude)) || input.Missing(row.Cell(c.phase)) {
		r.skip(row.Line)
		return nil
	}
	amplitude, amplitudeErr := t.Number(row, c.amplitude)
	phase, phaseErr := t.Number(row, c.phase)
	if err := cmp.Or(amplitudeErr, phaseErr); err != nil {
		return err
	}
	constant := Constant{Name: cmp.Or(c.heading, row.Cell(c.name)), Amplitude: amplitude * c.metres, Phase: phase * c.degrees, Line: row.Line}
	if !input.Missing(row.Cell(c.speed)) {
		var err error
		if constant.Speed, err = t.Number(row, c.speed); err != nil {
			return err
		}
	}
	return r.add(at, constant)
}

// place holds the columns that say where a row belongs, each -1 if absent.
type place struct {
	station, id, x, y int
	geographic        bool
	unit              float64 // of x and y, in metres
}

func findPlace(t *input.Table, constituent int) place {
	p := place{unit: 1, station: t.Column(stationNames...), id: t.Column(idNames...), x: t.Column("lon", "longitude", "long", "lng"), y: t.Column("lat", "latitude")}
	if p.station == constituent {
		p.station = -1
	}
	if p.geographic = min(p.x, p.y) >= 0; !p.geographic {
		p.x, p.y = t.Column("x", "easting"), t.Column("y", "northing")
		p.unit = t.MapUnit(p.x)
	}
	if p.station >= 0 && input.Fold(t.Header.Cell(p.id)) == "id" {
		p.id = -1 // it may number the rows
	}
	return p
}

// read returns the site of a row. One whose cells about the place are all
// empty, as merged cells are saved, belongs to the site above it.
func (p place) read(t *input.Table, row input.Row, above Site) (Site, error) {
	if row.Cell(p.station)+row.Cell(p.id)+row.Cell(p.x)+row.Cell(p.y) == "" {
		return above, nil
	}
	at := Site{Station: input.Name(input.Unescape(row.Cell(p.station))), ID: row.Cell(p.id)}
	if min(p.x, p.y) < 0 || row.Cell(p.x)+row.Cell(p.y) == "" {
		return at, nil
	}
	x, xErr := t.Number(row, p.x)
	y, yErr := t.Number(row, p.y)
	at.Position, at.Geographic = &[2]float64{x * p.unit, y * p.unit}, p.geographic
	return at, cmp.Or(xErr, yErr)
}
