package windfile

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"swe-da/internal/format/input"
)

var (
	// The components along x and y, and to the east and the north.
	alongHeadings = [2][]string{{"u", "u10", "wind u", "wind x", "u wind", "wx", "x wind"}, {"v", "v10", "wind v", "wind y", "v wind", "wy", "y wind"}}
	globeHeadings = [2][]string{{"eastward wind", "wspe", "uwnd"}, {"northward wind", "wspn", "vwnd"}}
	polarHeadings = [2][]string{
		{"wind speed", "speed", "wspd", "wind spd", "mean wind speed", "average wind speed", "wind speed 10m", "wind speed at 10m", "ws", "ff", "sknt",
			"windgeschwindigkeit", "windsnelheid", "vitesse du vent", "velocidad del viento", "vindhastighet", "风速", "風速"},
		{"wind direction", "direction", "wdir", "dir", "wind dir", "wind from direction", "wind to direction", "mean wind direction", "wind direction 10m", "wd", "drct",
			"direction from", "direction to", "direction towards", "windrichtung", "windrichting", "direction du vent", "dirección del viento", "vindriktning", "风向", "風向"},
	}
)

// pair is the two columns that hold a wind.
type pair struct {
	index   [2]int
	polar   bool // they are a speed and a direction
	onGlobe bool
	towards bool // the direction is where the wind blows to
	named   bool // by the case
}

// findPair finds the columns by their headings. Bare u and v give way to columns that say that they are of the wind.
func findPair(header input.Row) (pair, bool) {
	find := func(names [2][]string) [2]int { return [2]int{header.Column(names[0]...), header.Column(names[1]...)} }
	choices := []pair{{index: find(alongHeadings)}, {index: find(globeHeadings), onGlobe: true}, {index: find(polarHeadings), polar: true}}
	if choices[2].index[0] != header.Column("speed") && choices[0].index[0] == header.Column("u") {
		slices.Reverse(choices)
	}
	if header.Column("ff") >= 0 && choices[2].index[1] < 0 { // as in weather reports
		choices[2].index[1] = header.Column("dd")
	}
	if min(header.Column("dr"), header.Column("g")) >= 0 { // the keys of CO-OPS's JSON
		choices = append(choices, pair{index: [2]int{header.Column("s"), header.Column("d")}, polar: true})
	}
	for _, p := range choices {
		if min(p.index[0], p.index[1]) >= 0 {
			return p, true
		}
	}
	return pair{index: choices[slices.IndexFunc(choices, func(p pair) bool { return p.polar })].index, polar: true}, false
}

func (r *reader) findColumns() error {
	r.pair, _ = findPair(r.Header)
	keys, names := [2]string{"u", "v"}, [2]string{r.Columns.U, r.Columns.V}
	polar := names == [2]string{}
	if polar {
		keys, names = [2]string{"speed", "direction"}, [2]string{cmp.Or(r.Columns.Speed, r.Columns.Value), r.Columns.Direction}
	}
	if names != [2]string{} && polar != r.polar {
		headings := map[bool][2][]string{true: polarHeadings, false: alongHeadings}[polar]
		r.pair = pair{index: [2]int{r.Column(headings[0]...), r.Column(headings[1]...)}, polar: polar}
	}
	for k, name := range names {
		if name != "" {
			var err error
			if r.index[k], err = r.Find(r.Clock, keys[k], name); err != nil {
				return err
			}
		} else if err := r.settleRepeat(k); err != nil {
			return err
		}
	}
	if r.named = names[0] != ""; min(r.index[0], r.index[1]) < 0 {
		return r.unknownTable()
	}
	if len(r.Rows) == 0 {
		return r.noWind()
	}
	return nil
}

// settleRepeat refuses a heading that comes twice, unless one of the two has the direction as a point of the compass.
func (r *reader) settleRepeat(k int) error {
	column := r.index[k]
	numeric := func(i int) bool {
		return slices.ContainsFunc(r.Rows, func(row input.Row) bool { return input.IsNumber(row.Cell(i)) })
	}
	if !r.polar || k == 0 || column < 0 || !strings.EqualFold(r.Header.Cell(column+1), r.Header.Cell(column)) || numeric(column) && numeric(column+1) {
		return r.Unique(column)
	}
	if numeric(column + 1) {
		r.index[k]++
	}
	return nil
}

var (
	towardsWord  = regexp.MustCompile(`(?i)(^|[^a-z])(to|towards?|oceanographic)\)?$|(^|[^a-z])(to[ _]direction|towards?|oceanographic|(blow(s|ing)|going) to)($|[^a-z])`)
	otherBearing = regexp.MustCompile(`(?i)(counter|anti)[- ]?clockwise|ccw|from east|cartesian|magnetic|\bmag\b|degM\b|tens|10s|10's`)
)

// findBearing reads what the heading and the notes say of the direction.
func (r *reader) findBearing() error {
	heading := r.Header.Cell(r.index[1])
	texts := []input.Written{{Line: r.Header.Line, Text: heading}}
	for _, note := range r.Notes() {
		if strings.Contains(strings.ToLower(note.Text), "direction") {
			texts = append(texts, note)
		}
	}
	for _, text := range texts {
		if otherBearing.MatchString(text.Text) {
			return r.Errorf(input.Row{Line: text.Line}, "give degrees clockwise from true north, or the components u and v", "the file says %s, and such a direction is not read", input.Quote(text.Text))
		}
		r.towards = r.towards || towardsWord.MatchString(text.Text) && !strings.Contains(strings.ToLower(text.Text), " from which")
	}
	r.factors[1] = 1
	if degrees, err := input.Unit(r.Stated(r.index[1], input.Angle).Unit, input.Angle); err == nil {
		r.factors[1] = degrees
	}
	return nil
}

var (
	headedHeight = regexp.MustCompile(`(?i)(?:^|[^\d.])(\d+(?:\.\d+)?) ?(m|ft)(?:$|[)\],_]| [^s])`)
	notedHeight  = regexp.MustCompile(`(?i)(?:anemometer|(?:wind|measur\pL+|sensor)[\pL _]*(?:height| at))[^\d]{0,20}(\d+(?:\.\d+)?) ?(m|met(?:er|re)s|ft|feet)(?:$|[)\],.]| [^s])`)
)

// warnOfHeight quotes a heading or a note that puts the wind well above or below 10 m.
func (r *reader) warnOfHeight() {
	pattern := headedHeight
	for _, text := range append([]input.Written{{Line: r.Header.Line, Text: r.Header.Cell(r.index[0])}}, r.Notes()...) {
		if m := pattern.FindStringSubmatch(text.Text); m != nil {
			height, _ := input.Number(m[1]) // the pattern has only numbers and known units
			unit, _ := input.Unit(m[2], input.Length)
			if math.Abs(height*unit-10) > 1.5 {
				r.warnf(text.Line, "bring the speeds to that height first", "the file says %s, but the wind is used as that at 10 m", input.Quote(text.Text))
			}
			return
		}
		pattern = notedHeight
	}
}

var points = strings.Fields("N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW")

// compass reads a point of the compass as degrees. A calm or variable wind has NaN.
func compass(cell string) (float64, bool) {
	cell = strings.ToUpper(cell)
	if i := slices.Index(points, cell); i >= 0 {
		return 22.5 * float64(i), true
	}
	return math.NaN(), cell == "CALM" || cell == "VRB" || cell == "VAR"
}
