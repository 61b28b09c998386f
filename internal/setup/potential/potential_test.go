package potential

import (
	"math"
	"math/cmplx"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/setup/tide"
	"swe-da/internal/sharedtest"
	"swe-da/mesh"
)

// direct is the equilibrium tide from the places of the moon and the sun, by the short
// formulas of the Astronomical Almanac, less its permanent part.
func direct(when time.Time, p mesh.Point) (level float64) {
	days := when.Sub(time.Date(2000, 1, 1, 12, 0, 0, 0, time.UTC)).Hours() / 24
	angle := func(at, perCentury float64) float64 { return (at + perCentury*days/36525) * degree }
	sin, cos := math.Sin, math.Cos
	anomaly, evection, variation, solar := angle(135, 477198.87), angle(259.3, -413335.36), angle(235.7, 890534.22), angle(357.5, 35999.05)
	for _, body := range []struct{ longitude, latitude, height float64 }{{
		angle(218.32, 481267.881) + degree*(6.29*sin(anomaly)-1.27*sin(evection)+0.66*sin(variation)+0.21*sin(2*anomaly)-0.19*sin(solar)),
		degree * (5.13*sin(angle(93.3, 483202.02)) + 0.28*sin(angle(228.2, 960400.89)) - 0.28*sin(angle(318.3, 6003.15))),
		0.3584 * math.Pow(1+(0.0518*cos(anomaly)+0.0095*cos(evection)+0.0078*cos(variation))/0.9508, 3),
	}, {
		angle(280.46, 36000.77) + degree*1.915*sin(solar), 0, 0.1646 * math.Pow(1+0.0167*cos(solar), 3),
	}} {
		const tilt = 23.44 * degree
		y, z := cos(body.latitude)*sin(body.longitude), sin(body.latitude)
		x, y, z := cos(body.latitude)*cos(body.longitude), y*cos(tilt)-z*sin(tilt), y*sin(tilt)+z*cos(tilt)
		sidereal := (280.46 + 360.98564737*days + p.X) * degree
		zenith := cos(p.Y*degree)*(x*cos(sidereal)+y*sin(sidereal)) + z*sin(p.Y*degree)
		level += body.height * (1.5*zenith*zenith - 0.5)
	}
	return level - 0.198*(0.5-1.5*math.Pow(sin(p.Y*degree), 2))
}

// The small constituents are left out, and the formulas are short, so the two agree only to a twentieth of the tide.
func TestConstituentsSumToThePullOfTheMoonAndTheSun(t *testing.T) {
	start := time.Date(2011, 8, 21, 5, 0, 0, 0, time.UTC)
	var waves []Wave
	for name, amplitude := range amplitudes {
		w := Wave{Name: name, Amplitude: amplitude}
		w.Frequency, _ = tide.Frequency(name)
		w.Factor, w.Argument, _ = tide.Astronomy(name, start, start)
		waves = append(waves, w)
	}
	places := []mesh.Point{{X: -76, Y: 35}, {X: 150, Y: -37}, {X: 10, Y: 0}, {X: 200, Y: 70}}
	e, levels, squares := New(waves, places, func(float64) float64 { return 1 }), make([]float64, 4), make([]float64, 4)
	const hours = 720
	for hour := range hours {
		e.At(levels, 3600*float64(hour))
		for i, p := range places {
			squares[i] += math.Pow(levels[i]-direct(start.Add(time.Duration(hour)*time.Hour), p), 2) / hours
		}
	}
	worst := math.Sqrt(slices.Max(squares))
	if t.Logf("%.4f m RMS at the worst place", worst); !(worst < 0.01) {
		t.Error("that is over 0.01 m")
	}
}

func TestDamagedLoadingIsReadOrRefused(t *testing.T) {
	square, err := mesh.Rectangle(1, 1, 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "fort.24")
	sharedtest.Property(t, func(t *rapid.T) {
		inputtest.Write(t, path, inputtest.Damage(t, "M2 SAL\n1.4e-4\n1\nM2\n1 0.01 10\n2 0.01 20\n3 0.02 30\n4 0.02 40\n"))
		waves := []Wave{{Name: "M2"}}
		warnings, err := ReadLoading(path, mesh.Wrap(square), nil, waves)
		if !inputtest.Refusal(t, err) && len(warnings) == 0 && (len(waves[0].Loading) != 4 || slices.ContainsFunc(waves[0].Loading, cmplx.IsNaN)) {
			t.Fatalf("got %v", waves[0].Loading)
		}
	})
}
