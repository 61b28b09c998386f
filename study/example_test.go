package study_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/dg"
	"swe-da/mesh"
	"swe-da/stations"
	"swe-da/study"
)

// Calibrate a bay's friction, and judge it at a gauge that was held out.
func Example() {
	c, err := study.Load("testdata/bay.toml", "time.step=5min")
	exitOn(err)
	results, err := c.Run(context.Background(), study.Options{})
	exitOn(err)

	free, fitted := results.Run("free"), results.Run("4dvar")
	fmt.Printf("held-out RMSE: %.2f m before, %.2f m after\n", free.HoldoutRMSE, fitted.HoldoutRMSE)
	n := fitted.Estimates[0]
	fmt.Printf("%s: %.3f before, %.2f after\n", n.Name, n.Prior, n.Value)
	// Output:
	// held-out RMSE: 0.18 m before, 0.01 m after
	// Manning's n: 0.025 before, 0.06 after
}

// With no case file, packages dg and assim do the same work. Here one gauge
// corrects the amplitude and the phase of the tide at a channel's mouth.
func Example_withoutACase() {
	const steps, m2 = 72, 2 * math.Pi / 44714
	ctx := context.Background()
	channel, err := mesh.Rectangle(16000, 2000, 8, 1)
	exitOn(err)
	uniform := func(value float64) []float64 { return slices.Repeat([]float64{value}, len(channel.Nodes)) }
	model, err := dg.New(dg.Config{
		Mesh: channel, Depth: uniform(8), Alpha: uniform(0.1), Friction: dg.Manning{N: uniform(0.03)}, Step: 600,
		Boundaries: []dg.Boundary{{Name: "west", Kind: dg.Level, Ramp: 7200,
			Tide: []dg.Constituent{{Frequency: m2, Amplitude: []float64{0.5}, Phase: []float64{0}}}}},
		Controls: dg.Controls{Tide: true}, // θ is the log of a factor on the amplitude, and a lag
	})
	exitOn(err)
	still := slices.Repeat([]float64{8, 0, 0}, 3*len(channel.Cells)) // h, u and v at each corner

	// The gauge reads the level: the water's depth less the bed's.
	places, err := stations.Locate(channel, []mesh.Point{{X: 11000, Y: 700}})
	exitOn(err)
	gauge := assim.Probe{Constant: -8}
	for corner, index := range places[0].Indices(stations.Level) {
		gauge.State = append(gauge.State, assim.Term{Index: index, Weight: places[0].Weights[corner]})
	}

	var readings []assim.Observation
	truth := adjoint.Run{Steps: steps, State: still, Params: []float64{math.Log(1.2), 0.3}}
	exitOn(adjoint.NewTape(model, adjoint.Budget{}).Record(ctx, truth, func(k int, z []float64) error {
		readings = append(readings, assim.Observation{Step: float64(k), Value: gauge.Value(z, nil), Sigma: 0.01})
		return nil
	}))

	problem := assim.Problem{Model: model, Prior: assim.Diagonal{Params: []float64{0.3, 0.5}}, Probes: []assim.Probe{gauge}}
	a, err := assim.New(problem, assim.Options{})
	exitOn(err)
	carry := assim.Carry{State: still}
	_, err = a.Cycle(ctx, &carry, assim.Window{Steps: steps, Observations: readings})
	exitOn(err)
	fmt.Printf("amplitude %.2f m, lag %.2f rad\n", 0.5*math.Exp(carry.Params[0]), carry.Params[1])
	// Output:
	// amplitude 0.60 m, lag 0.30 rad
}

func exitOn(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
