package casefile

import (
	"cmp"
	"strconv"
	"strings"
)

// maxCells is the most triangles that a generated rectangle may have.
const maxCells = 20_000_000

// given returns those of a table's keys that the case gives.
func (c *Case) given(table string, keys ...string) []string {
	var found []string
	for _, key := range keys {
		if c.Given(table + "." + key) {
			found = append(found, key)
		}
	}
	return found
}

// exactlyOne refuses a table that does not give just one of the keys.
func (c *Case) exactlyOne(table string, keys ...string) error {
	switch found := c.given(table, keys...); len(found) {
	case 0:
		return c.Errorf(table, "give one of them", "%s needs %s", table, strings.Join(keys, " or "))
	case 1:
		return nil
	default:
		return c.Errorf(table+"."+found[1], "keep one of them", "%s has both %s and %s", table, found[0], found[1])
	}
}

// unused refuses keys that mean nothing in this table, and says why.
func (c *Case) unused(table, why string, keys ...string) error {
	if found := c.given(table, keys...); len(found) > 0 {
		return c.Errorf(table+"."+found[0], "remove it", "%s.%s has no meaning %s", table, found[0], why)
	}
	return nil
}

// Placed reports whether the mesh has a known place on the globe.
func (m *Mesh) Placed() bool { return m.Coordinates == "lonlat" || m.UTMZone != "" }

func (m *Mesh) check(c *Case) error {
	if err := c.exactlyOne("mesh", "file", "rectangle"); err != nil {
		return err
	}
	if m.Coordinates == "lonlat" && m.UTMZone != "" {
		return c.Errorf("mesh.utm_zone", "keep one of them", `mesh.utm_zone is for a mesh in metres, and mesh.coordinates is "lonlat"`)
	}
	if m.Rectangle == nil {
		return nil
	}
	switch cells := 2 * m.Rectangle.NX * m.Rectangle.NY; {
	case cells > maxCells:
		return c.Errorf("mesh.rectangle", "lower nx or ny", "the rectangle would have %d cells, and the limit is %d", cells, maxCells)
	case m.Coordinates == "lonlat":
		return c.Errorf("mesh.coordinates", "remove it", "a rectangle is in metres")
	case m.Depth == nil:
		return c.Errorf("mesh", "add depth = 10, in metres below the datum", "the rectangle has no depth")
	}
	return c.unused("mesh", "for a rectangle", "positive")
}

func (f *Field) checkAt(c *Case, key string) error {
	if (f.West == nil) != (f.East == nil) || (f.South == nil) != (f.North == nil) {
		return c.Errorf(key, "give both west and east, or both south and north", "%s has only one end of its slope", key)
	}
	if v, _ := c.source.lookup(key); v.kind != tableKind || !c.Given(key) {
		return nil // written as a number or a file's name, or a default
	}
	if err := c.exactlyOne(key, "value", "west", "south", "file"); err != nil {
		return err
	}
	if key != "mesh.depth" {
		if err := c.unused(key, "but for a depth", "positive"); err != nil {
			return err
		}
	}
	if f.Scale != nil && *f.Scale == 0 {
		return c.Errorf(key+".scale", "remove it", "%s.scale must not be zero", key)
	}
	if f.File != "" {
		return nil
	}
	return c.unused(key, "without a file", "attribute", "default", "coordinates", "registration")
}

func (p *Physics) check(c *Case) error {
	switch {
	case c.Mesh == nil:
	case !c.Given("physics.coriolis") && c.Mesh.Placed():
		p.Coriolis.Word = "latitude"
	case !c.Given("physics.coriolis"):
		p.Coriolis.Word = "none"
	case p.Coriolis.Word == "latitude" && !c.Mesh.Placed():
		return c.Errorf("physics.coriolis", `set mesh.coordinates = "lonlat" or mesh.utm_zone, or give f as a number in 1/s`, "the mesh has no latitudes")
	case max(p.Coriolis.Number, -p.Coriolis.Number) > 1.5e-4:
		c.warn(c.Errorf("physics.coriolis", "give f = 2Ω sin(latitude) in 1/s, unless this is a rotating tank",
			"a Coriolis parameter of %g is more than the Earth's greatest, 1.46e-4", p.Coriolis.Number))
	}
	return nil
}

// Coefficient returns the law's field and its key in the table, or nil for no friction.
func (f *Friction) Coefficient() (*Field, string) {
	switch f.Law {
	case "manning":
		return f.N, "n"
	case "linear":
		return f.Drag, "drag"
	case "quadratic", "hybrid":
		return f.Cf, "cf"
	}
	return nil, ""
}

// defaultManning is the friction of a case that gives none.
const defaultManning = 0.025

func (f *Friction) check(c *Case) error {
	const table = "physics.friction"
	if c.Mesh == nil {
		return nil
	}
	field, own := f.Coefficient()
	for _, key := range c.given(table, "n", "drag", "cf", "break_depth", "theta", "gamma") {
		if key != own && (f.Law != "hybrid" || key == "n" || key == "drag") {
			return c.Errorf(table+"."+key, `give the whole table, as in friction = { law = "linear", drag = 0.025 }`,
				"%s.%s does not belong to the law %q", table, key, f.Law)
		}
	}
	switch {
	case field == nil && f.Law == "manning":
		f.N = Constant(defaultManning)
	case field == nil && own != "":
		return c.Errorf(table, "add "+own+" = … to physics.friction", "the law %q needs %s", f.Law, own)
	case f.Law == "hybrid":
		f.Break, f.Theta, f.Gamma = cmp.Or(f.Break, 1), cmp.Or(f.Theta, 10), cmp.Or(f.Gamma, 1.0/3)
	}
	return nil
}

func (b *Boundary) checkAt(c *Case, key string) error {
	for i := range c.Boundaries {
		if other := &c.Boundaries[i]; other == b {
			break
		} else if strings.EqualFold(other.Name, b.Name) {
			return c.Errorf(key+".name", "put all its forcing in one [[boundary]]", "the boundary %q is listed twice", b.Name)
		}
	}
	if b.Type == "" {
		b.Type = "level"
		if b.Discharge != nil {
			b.Type = "discharge"
		}
	}
	switch b.Type {
	case "wall":
		return c.unused(key, "on a wall", "mean", "discharge", "tide", "series", "ramp")
	case "discharge":
		if b.Discharge == nil && b.Series == nil && len(b.Tide) == 0 {
			return c.Errorf(key, "add discharge = 100, in m³/s, or a series", "the boundary %q has no discharge", b.Name)
		}
		return c.unused(key, "for a discharge", "mean")
	}
	return c.unused(key, "on a "+b.Type+" boundary", "discharge")
}

func (t *Constituent) checkAt(c *Case, key string) error {
	switch {
	case t.Period != 0 && t.Frequency != 0:
		return c.exactlyOne(key, "period", "frequency")
	case t.Name == "" && t.Period == 0 && t.Frequency == 0:
		return c.Errorf(key, `add name = "M2" or period = "12.42h"`, "the constituent has no period")
	case len(t.Amplitude) == 0 || len(t.Phase) == 0:
		return c.Errorf(key, "give one number, or one for each node of the boundary", "the constituent has an empty list")
	case !t.Greenwich:
		return nil
	case t.Name == "" || c.Time.Start.IsZero():
		return c.Errorf(key+".greenwich", "give the constituent's name and time.start", "a Greenwich phase needs a known constituent and a date")
	}
	return c.unused(key, "with greenwich = true", "nodal_factor", "equilibrium_argument")
}

func (w *Weather) check(c *Case) error {
	if err := c.exactlyOne("weather", "wind", "file", "track"); err != nil {
		return err
	}
	switch {
	case c.Given("weather.wind") && len(w.Wind) != 2:
		return c.Errorf("weather.wind", "write wind = [10, 0]: towards the east and the north, in m/s", "a steady wind has two components")
	case w.Track != "" && !c.Mesh.Placed():
		return c.Errorf("weather.track", `set mesh.coordinates = "lonlat" or mesh.utm_zone`, "a storm track needs a mesh with a place on the globe")
	case w.Track != "" && c.Time.Start.IsZero():
		return c.Errorf("weather.track", "set time.start", "a storm track needs the run's date")
	case w.File == "":
		return c.unused("weather", "without weather.file", "units", "timezone", "date_order")
	}
	return nil
}

func (p *Point) checkAt(c *Case, key string) error {
	if got := strings.Join(c.given(key, "x", "y", "lon", "lat"), " "); got != "x y" && got != "lon lat" {
		return c.Errorf(key, "give x and y, or lon and lat", "the station %q has no clear position", p.Name)
	}
	return nil
}

func (t *Truth) check(c *Case) error {
	if c.Observations == nil && c.Mesh != nil && len(t.Offsets) > 0 {
		return c.Errorf("truth.offsets", "add [observations]", "there are no observations to offset")
	}
	return nil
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
	return c.unused("observations", "without observations.file", "station", "units", "timezone", "date_order", "datum")
}

func (o *Observations) checkFiles(c *Case, sources []Source) error {
	if c.Truth != nil {
		c.warn(c.Errorf(sources[0].Key, "", "the observations come from the file, and [truth] serves only to score the runs"))
	}
	for _, s := range sources {
		if s.Sigma == 0 && c.Assimilation != nil && len(c.Assimilation.Methods) > 0 {
			return c.Errorf("observations", "add sigma = 0.05, the standard deviation of their errors", "observations.sigma is missing")
		}
	}
	return nil
}

// AllSources returns File and Sources as one list, with the table's own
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
		s.Datum = cmp.Or(s.Datum, &o.Datum)
	}
	return all
}
