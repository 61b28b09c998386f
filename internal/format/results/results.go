// Package results holds what an experiment found, as plain data. The fields
// with JSON names make up summary.json; the others are for the report.
//
// Times are in seconds from the start, lengths in metres. No field with a JSON
// name may hold a NaN or an infinity.
package results

import (
	"encoding/json"
	"time"

	"swe-da/mesh"
)

// Version is the format of summary.json.
const Version = 1

// The runs that do not assimilate. The others are named for their method.
const (
	Truth = "truth"
	Free  = "free"
)

// CoastModel is the Model of a shallow-water experiment.
const CoastModel = "coast"

// Status says how an experiment, or one of its runs, ended.
type Status string

// The ways to end.
const (
	Finished Status = "finished"
	Stopped  Status = "stopped" // by a signal
	Failed   Status = "failed"
)

// Results is one experiment.
type Results struct {
	Version int    `json:"version"`
	Program string `json:"program"` // name and release
	Command string `json:"command"` // "run" or "simulate"
	Title   string `json:"title"`
	Model   string `json:"model"` // "coast", "lorenz63" or "lorenz96"
	Status  Status `json:"status"`
	Error   string `json:"error,omitempty"`

	Case json.RawMessage `json:"case"` // the case as resolved

	Start    time.Time `json:"start,omitzero"`
	Step     float64   `json:"step_s"`
	Duration float64   `json:"duration_s"`         // with the forecast
	Spinup   float64   `json:"spinup_s,omitempty"` // which the scores leave out
	// ForecastFrom is the time of the last observation, where a forecast follows it.
	ForecastFrom float64 `json:"forecast_from_s,omitempty"`

	Runs     Runs        `json:"runs"` // truth, free, then the methods
	Rejected []Rejection `json:"rejected,omitempty"`
	Warnings []string    `json:"warnings,omitempty"`
	// InputWarnings is how many of those, at the start of the list, came before any computing.
	InputWarnings int `json:"-"`
	// Bounds are the draws of an experiment on the variance bound.
	Bounds []float64 `json:"bounds,omitempty"`

	// Quantity is what the stations observe and what each Series holds:
	// "level", "depth", "u" or "v", or "state" for a Lorenz model.
	Quantity string    `json:"quantity,omitempty"`
	Stations []Station `json:"-"`
	Coast    *Coast    `json:"-"` // nil for a Lorenz model
}

// Coast is the ground that a shallow-water experiment ran on.
type Coast struct {
	Mesh *mesh.Mesh
	// Nodes are the mesh's nodes in the user's coordinates: longitude and
	// latitude where LonLat is set, else metres.
	Nodes  []mesh.Point
	LonLat bool
	Depth  []float64 // nodal, positive down
	Open   []string  // the names of the boundaries that are not walls
}

// Station is a gauge, or one component of a Lorenz model.
type Station struct {
	Name    string
	At      mesh.Point // in the same coordinates as Coast.Nodes
	Holdout bool
	// Times and Values are the observations of Results.Quantity that passed
	// quality control, and Sigma is their standard deviation.
	Times, Values []float64
	Sigma         float64
}

// Rejection tells of observations of one station that were left out for one reason.
type Rejection struct {
	Station string  `json:"station"`
	Reason  string  `json:"reason"`
	Count   int     `json:"count"`
	First   float64 `json:"first_s"`
	Last    float64 `json:"last_s"`
	Run     string  `json:"run,omitempty"` // empty where it holds for every run
}

// Chooser returns the first run for which the program made choices, or nil. All methods share them.
func (r *Results) Chooser() *Run {
	for _, run := range r.Runs {
		if len(run.Choices) > 0 {
			return run
		}
	}
	return nil
}

// Run returns the run of that name, or nil.
func (r *Results) Run(name string) *Run {
	for _, run := range r.Runs {
		if run.Name == name {
			return run
		}
	}
	return nil
}
