package casefile

import (
	"cmp"
	"strconv"
)

// Observations is the [observations] table. Its values come from files, or
// from the run that [truth] describes.
type Observations struct {
	Quantity string  `toml:"quantity" default:"'level'" oneof:"level depth velocity u v"`
	Sigma    float64 `toml:"sigma" check:"positive,min=1e-9,max=1e9"` // 0 where not given: a twin needs it, and for files it is estimated
	// Every is the interval at which a truth is observed. Series from files are thinned to it.
	Every Duration `toml:"every" check:"positive"`

	// File is the short way to give one source. Station, Units, Timezone, DateOrder,
	// Columns and Datum apply to it, and to every source that does not give its own.
	File      Path     `toml:"file" folder:"yes"`
	Station   string   `toml:"station"`
	Units     string   `toml:"units"`
	Timezone  string   `toml:"timezone"`
	DateOrder string   `toml:"date_order" oneof:"dmy mdy"`
	Datum     float64  `toml:"datum" check:"min=-12000,max=12000"`
	Columns   Columns  `toml:"columns"`
	Sources   []Source `toml:"source"`
	// Constants are gauges that are known by their harmonic constants.
	Constants []GaugeConstants `toml:"constants"`
	// Offsets is how much too high each named station reads, in metres. It is
	// taken off that station's levels and depths.
	Offsets map[string]float64 `toml:"offsets" check:"min=-12000,max=12000"`

	// KeepFlagged keeps the values that their file marks as doubtful.
	KeepFlagged bool    `toml:"keep_flagged"`
	Quality     Quality `toml:"quality"`
}

// Source is one [[observations.source]] table: a gauge file and how to read it.
type Source struct {
	File Path `toml:"file" required:"yes" folder:"yes"`
	// Station is the station that a file of one series belongs to.
	Station string `toml:"station"`
	// Series picks one series, by the file's own name for it, from a file of several.
	Series    string `toml:"series"`
	Quantity  string `toml:"quantity" oneof:"level depth velocity u v"`
	Units     string `toml:"units"`
	Timezone  string `toml:"timezone"`
	DateOrder string `toml:"date_order" oneof:"dmy mdy"`
	// Datum is the height of the gauge's zero above the model's datum, in metres.
	// It is added to every level.
	Datum   *float64 `toml:"datum" check:"min=-12000,max=12000"`
	Sigma   float64  `toml:"sigma" check:"positive,min=1e-9,max=1e9"`
	Columns Columns  `toml:"columns"`

	// AllSources sets these two. Key is the dotted key that gives this source, and
	// Harmonic tells constants from series.
	Key      string `toml:"-"`
	Harmonic bool   `toml:"-"`
}

// GaugeConstants is a file or a folder of harmonic constants, written as its name or as a table.
type GaugeConstants struct {
	File    Path    `toml:"file" required:"yes" folder:"yes"`
	Station string  `toml:"station"` // that a file of one place belongs to
	Units   string  `toml:"units"`
	Sigma   float64 `toml:"sigma" check:"positive,min=1e-9,max=1e9"`
}

func (*GaugeConstants) shortKey(*value) string { return "file" }

// Quality is the [observations.quality] table. Zero turns a check off, and nil
// leaves it at its usual setting.
type Quality struct {
	// Spike and Background are how many standard deviations a value may lie from
	// its neighbours, and from the free run.
	Spike      *float64 `toml:"spike" check:"nonnegative"`
	Background *float64 `toml:"background" check:"nonnegative"`
	// Flat is how long a value may stay the same before the gauge counts as stuck.
	Flat *Duration `toml:"flat" check:"nonnegative"`
	// Dry is the model's depth, in metres, below which a gauge counts as dry.
	Dry *float64 `toml:"dry" check:"nonnegative"`
}

// Truth is the [truth] table, which makes the case a twin experiment. Its other
// keys say how the truth differs, and Case is the result.
type Truth struct {
	Seed int `toml:"seed" default:"1" check:"nonnegative"`
	// Offsets adds a datum error, in metres, to the named stations' observations.
	Offsets map[string]float64 `toml:"offsets" check:"min=-12000,max=12000"`
	// Case is the case with the truth's overrides applied. Its own Truth is nil.
	Case *Case `toml:"-"`
}

func (o *Observations) check(c *Case) error {
	sources := o.AllSources()
	if len(sources) > 0 {
		return o.checkFiles(c, sources)
	}
	if c.Truth == nil {
		fault := c.Errorf("observations", "set observations.file, or add [truth] for a twin experiment", "the observations have no source")
		if c.Given("assimilation") || c.Lorenz != nil {
			return fault
		}
		c.warn(fault)
		c.Observations = nil
		return nil
	}
	if o.Sigma == 0 {
		return c.Errorf("observations", "add sigma = 0.05, the standard deviation of their noise", "observations.sigma is missing")
	}
	if o.Every == 0 {
		o.Every = c.hourly()
	}
	if err := c.roundUp("observations.every", &o.Every); err != nil {
		return err
	}
	return c.unused("observations", "without observations.file", "station", "units", "timezone", "date_order", "datum", "columns")
}

func (o *Observations) checkFiles(c *Case, sources []Source) error {
	if c.Truth != nil {
		c.warn(c.Errorf(sources[0].Key, "", "the observations come from the file, and [truth] serves only to score the runs"))
	}
	switch {
	case c.Lorenz != nil && o.Sigma == 0 && c.Assimilation != nil && len(c.Assimilation.Methods) > 0:
		return c.Errorf("observations", "add sigma = 0.05, the standard deviation of their errors", "observations.sigma is missing")
	case c.Lorenz != nil:
		return c.unused("observations", "in a Lorenz case", "constants", "columns")
	case sources[0].Harmonic && o.Quantity != "level":
		return c.Errorf("observations.quantity", "leave it out", "harmonic constants are of levels")
	case sources[0].Harmonic:
		return c.unused("observations", "for harmonic constants", "station", "units", "timezone", "date_order", "datum", "columns", "offsets")
	}
	return nil
}

// AllSources returns File, Sources and Constants as one list, with the table's own
// settings filled in where a source has none. It is empty where a truth makes
// the observations.
func (o *Observations) AllSources() []Source {
	var all []Source
	if o.File != "" {
		all = append(all, Source{File: o.File, Key: "observations.file"})
	}
	for i, s := range o.Sources {
		s.Key = "observations.source." + strconv.Itoa(i)
		all = append(all, s)
	}
	for i := range all {
		s := &all[i]
		s.Station, s.Quantity = cmp.Or(s.Station, o.Station), cmp.Or(s.Quantity, o.Quantity)
		s.Units, s.Timezone = cmp.Or(s.Units, o.Units), cmp.Or(s.Timezone, o.Timezone)
		s.DateOrder, s.Sigma = cmp.Or(s.DateOrder, o.DateOrder), cmp.Or(s.Sigma, o.Sigma)
		s.Datum, s.Columns = cmp.Or(s.Datum, &o.Datum), cmp.Or(s.Columns, o.Columns)
	}
	for i, k := range o.Constants {
		key := "observations.constants"
		if len(o.Constants) > 1 {
			key += "." + strconv.Itoa(i)
		}
		all = append(all, Source{File: k.File, Station: k.Station, Units: k.Units, Sigma: cmp.Or(k.Sigma, o.Sigma), Key: key, Harmonic: true})
	}
	return all
}
