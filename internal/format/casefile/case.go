// Package casefile reads and writes case files: strict TOML that describes a
// model, its observations and what to do with them.
//
// The types of this package are the schema. A field's tags say how it is read:
//
//	toml:"key"         its key, in lower case
//	default:"2"        its value, as TOML, where the table exists and the key does not
//	required:"yes"     the key must be given where its table is
//	check:"positive"   also nonnegative, min=X and max=X, joined by commas
//	oneof:"a b"        the words allowed; letter case does not matter
//
// A nil pointer is a table or a value that the case does not give.
package casefile

import "time"

// Version is the newest format of case file that this program reads.
const Version = 1

// Case is a case file with its overrides and defaults applied.
type Case struct {
	Version int    `toml:"version" default:"1"`
	Title   string `toml:"title"`

	Mesh   *Mesh   `toml:"mesh"` // a case has either Mesh or Lorenz
	Lorenz *Lorenz `toml:"lorenz"`

	Physics      Physics       `toml:"physics"`
	Initial      Initial       `toml:"initial"`
	Time         Time          `toml:"time"`
	Boundaries   []Boundary    `toml:"boundary"`
	Weather      *Weather      `toml:"weather"`
	Solver       Solver        `toml:"solver"`
	Stations     Stations      `toml:"stations"`
	Observations *Observations `toml:"observations"`
	Truth        *Truth        `toml:"truth"`
	Assimilation *Assimilation `toml:"assimilation"`
	Output       Output        `toml:"output"`
	Sweep        *Sweep        `toml:"sweep"`

	// File is the case file as the user named it.
	File string `toml:"-"`
	// Warnings are the doubts that reading it raised.
	Warnings Warnings `toml:"-"`

	source *value   // what the file and the overrides gave, with its places
	mended Warnings // those that the file's spelling raised
}

// Mesh is the [mesh] table. It has either File or Rectangle.
type Mesh struct {
	File        Path       `toml:"file"`
	Rectangle   *Rectangle `toml:"rectangle"`
	Coordinates string     `toml:"coordinates" default:"'metres'" oneof:"metres lonlat"`
	// UTMZone, such as "30N", places a mesh in metres on the globe.
	UTMZone string `toml:"utm_zone"`
	// Depth is nil where the mesh file's own depths serve.
	Depth *Field `toml:"depth"`
	// Positive says whether the mesh file's third coordinate is a depth ("down")
	// or an elevation ("up"). Empty leaves it to the file's format.
	Positive string `toml:"positive" oneof:"down up"`
	// MinDepth, where given, deepens every node that is shallower.
	MinDepth *float64 `toml:"min_depth" check:"min=-12000,max=12000"`
}

// Rectangle is a generated mesh whose sides are named west, east, south and north.
type Rectangle struct {
	Length float64 `toml:"length" required:"yes" check:"positive,max=1e8"`
	Width  float64 `toml:"width" required:"yes" check:"positive,max=1e8"`
	NX     int     `toml:"nx" required:"yes" check:"positive,max=1e7"`
	NY     int     `toml:"ny" required:"yes" check:"positive,max=1e7"`
}

// Field is a value at every node. It is written as a number, as a file's name,
// or as a table with one of: value; west and east; south and north; file.
type Field struct {
	Value *float64 `toml:"value"`
	West  *float64 `toml:"west"`
	East  *float64 `toml:"east"`
	South *float64 `toml:"south"`
	North *float64 `toml:"north"`
	// File is a fort.13, an ESRI ASCII grid, scattered x,y,z, GeoJSON polygons or a mesh.
	File Path `toml:"file"`
	// Attribute names the fort.13 attribute or the GeoJSON property to read.
	Attribute string `toml:"attribute"`
	// Default is the value at nodes that the file does not cover.
	Default *float64 `toml:"default"`
	// Coordinates are those of the file. Empty means the mesh's.
	Coordinates string `toml:"coordinates" oneof:"metres lonlat"`
	// Registration says whether a grid's values lie at its cells' centres, as its
	// header states, or at points that start from its corner.
	Registration string `toml:"registration" oneof:"cell point"`
	// Positive is "up" where a depth source holds elevations.
	Positive string `toml:"positive" oneof:"down up"`
	// Scale multiplies the file's values, and Offset is added last.
	Scale  *float64 `toml:"scale"`
	Offset float64  `toml:"offset" check:"min=-1e8,max=1e8"`
}

// Constant returns the field that is v everywhere.
func Constant(v float64) *Field { return &Field{Value: &v} }

// Physics is the [physics] table.
type Physics struct {
	Friction Friction `toml:"friction"`
	// Alpha is the wetting and drying length in metres, or the word "auto".
	Alpha NumberOr `toml:"wetdry_alpha" default:"'auto'" oneof:"auto" check:"positive,min=1e-9,max=1000"`
	// Coriolis is a constant f in 1/s, "latitude" for 2Ω sin(latitude), or "none".
	// The default is "latitude" on a mesh that is placed on the globe, else "none".
	Coriolis NumberOr `toml:"coriolis" oneof:"latitude none" check:"min=-100,max=100"`
}

// NumberOr is a number, or a word in its place.
type NumberOr struct {
	Number float64
	Word   string // empty where it is a number
}

// Friction is the bed's friction law, with the coefficients of that law alone.
type Friction struct {
	Law   string  `toml:"law" default:"'manning'" oneof:"manning linear quadratic hybrid none"`
	N     *Field  `toml:"n"`
	Drag  *Field  `toml:"drag"`
	Cf    *Field  `toml:"cf"`
	Break float64 `toml:"break_depth" check:"positive"` // hybrid; 1 m by default
	Theta float64 `toml:"theta" check:"positive"`       // hybrid; 10 by default
	Gamma float64 `toml:"gamma" check:"positive"`       // hybrid; 1/3 by default
}

// Initial is the [initial] table: the water starts at rest.
type Initial struct {
	Level *Field `toml:"level"` // nil for 0
}

// Time is the [time] table. A Lorenz case counts it in the model's own units.
type Time struct {
	Start    time.Time `toml:"start"` // UTC; zero where the case has no calendar
	Duration Duration  `toml:"duration" required:"yes" check:"positive"`
	Step     Duration  `toml:"step" required:"yes" check:"positive"`
}

// Boundary is one [[boundary]] table. Its signal is
// Mean + tanh(2t/Ramp) · (Discharge + Series + Tide), in m, or in m³/s for a discharge.
type Boundary struct {
	Name string `toml:"name" required:"yes"`
	// Type is "discharge" by default where Discharge is given, else "level".
	Type string `toml:"type" oneof:"level discharge flather wall"`
	// Mean is a steady level, and Discharge a steady inflow.
	Mean      float64       `toml:"mean" check:"min=-12000,max=12000"`
	Discharge *float64      `toml:"discharge" check:"min=-1e8,max=1e8"`
	Tide      []Constituent `toml:"tide"`
	Series    *Series       `toml:"series"`
	Ramp      Duration      `toml:"ramp" check:"nonnegative"`
}

// Constituent is Factor · Amplitude · cos(2πt/Period + Argument − Phase).
// Amplitude and Phase have one value, or one for each node of the boundary.
type Constituent struct {
	Name      string    `toml:"name"` // M2, S2, …: gives the period where Period and Frequency do not
	Period    Duration  `toml:"period" check:"positive"`
	Frequency float64   `toml:"frequency" check:"positive"` // rad/s
	Amplitude []float64 `toml:"amplitude" required:"yes" check:"nonnegative,max=1e7"`
	Phase     []float64 `toml:"phase" default:"0" check:"min=-1e6,max=1e6"`    // degrees
	Factor    float64   `toml:"nodal_factor" check:"positive,max=100"`         // 0 where not given
	Argument  float64   `toml:"equilibrium_argument" check:"min=-1e6,max=1e6"` // degrees
	Greenwich bool      `toml:"greenwich"`                                     // Phase is a Greenwich lag: take Factor and Argument from time.start
}

// Series is a file of values in time, written as its name or as a table.
type Series struct {
	File      Path    `toml:"file" required:"yes"`
	Station   string  `toml:"station"` // which series, where the file has several
	Units     string  `toml:"units"`
	Timezone  string  `toml:"timezone"`
	DateOrder string  `toml:"date_order" oneof:"dmy mdy"`
	Offset    float64 `toml:"offset" check:"min=-1e8,max=1e8"` // added, after conversion to m or m³/s
	// KeepFlagged keeps the values that the file marks as doubtful.
	KeepFlagged bool `toml:"keep_flagged"`
}

// Weather is the [weather] table. It has one of Wind, File and Track.
type Weather struct {
	Wind      []float64 `toml:"wind" check:"min=-150,max=150"` // steady and uniform: east and north, m/s
	File      Path      `toml:"file"`                          // a uniform series, or gridded NetCDF
	Track     Path      `toml:"track"`                         // an ATCF best track
	Units     string    `toml:"units"`                         // of a series' wind speed
	Timezone  string    `toml:"timezone"`
	DateOrder string    `toml:"date_order" oneof:"dmy mdy"`
	Ramp      Duration  `toml:"ramp" check:"nonnegative"`
	MaxDrag   float64   `toml:"max_drag" default:"0.0035" check:"positive,max=0.1"`
}

// Solver is the [solver] table.
type Solver struct {
	Tolerance float64 `toml:"tolerance" check:"min=1e-14,max=0.01"` // 0 leaves it to the model
}

// Stations is the [stations] table.
type Stations struct {
	File    Path     `toml:"file"`
	Points  []Point  `toml:"points"` // stations given in the case itself, after those of File
	Holdout []string `toml:"holdout"`
	// Snap moves a station that is outside the mesh to the nearest point of it, if
	// that is no further than this many metres.
	Snap float64 `toml:"snap" check:"nonnegative"`
	// Outside says what becomes of a station that is still outside.
	Outside string `toml:"outside" default:"'refuse'" oneof:"refuse skip"`
}

// Point is a station, with either X and Y or Lon and Lat.
type Point struct {
	Name string   `toml:"name" required:"yes"`
	X    *float64 `toml:"x"`
	Y    *float64 `toml:"y"`
	Lon  *float64 `toml:"lon" check:"min=-360,max=360"`
	Lat  *float64 `toml:"lat" check:"min=-90,max=90"`
}

// Output is the [output] table.
type Output struct {
	// Every is the interval of stations.csv, a whole number of steps. The default
	// is about an hour, but at most a dozen steps.
	Every Duration `toml:"every" check:"positive"`
	// Fields asks for fields.nc, and FieldsEvery, by default Every, is its interval and the VTU's.
	Fields      bool     `toml:"fields" default:"true"`
	FieldsEvery Duration `toml:"fields_every" check:"positive"`
	VTU         bool     `toml:"vtu"`
	ADCIRC      bool     `toml:"adcirc"` // fort.61 and fort.63
	Report      bool     `toml:"report" default:"true"`
	// Harmonics names the constituents to fit at the stations, from HarmonicsFrom on.
	// By default that is the second half of the run.
	Harmonics     []string `toml:"harmonics"`
	HarmonicsFrom Duration `toml:"harmonics_from" check:"nonnegative"`
}
