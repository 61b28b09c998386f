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
	// Warnings are those that reading it raised.
	Warnings Warnings `toml:"-"`

	source *value   // what the file and the overrides gave, with its places
	mended Warnings // those that the file's spelling raised
}

// Time is the [time] table. A Lorenz case counts it in the model's own units.
type Time struct {
	Start    time.Time `toml:"start"` // UTC; zero where the case has no calendar
	Duration Duration  `toml:"duration" required:"yes" check:"positive"`
	Step     Duration  `toml:"step" required:"yes" check:"positive"`
}
