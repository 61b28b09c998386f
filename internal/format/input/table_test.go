package input_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/format/input"
	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
)

// levels returns the column of that name, and the line of the last row.
func levels(text string) (values []float64, line int, err error) {
	t, err := input.ParseTable("f", text, input.HasTime)
	if err != nil {
		return nil, 0, err
	}
	for _, row := range t.Rows {
		v, err := t.Number(row, max(t.Column("level", "water level"), 1))
		if err != nil {
			return nil, 0, err
		}
		values, line = append(values, v), row.Line
	}
	return values, line, nil
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for text, last := range map[string]int{
		"time,level\n0,1.5\n60,-1200.25\n":                                          3,
		"TIME; Level \n0;1,5\n60;-1200,25":                                          3,
		"time\tlevel\n0\t1,5\n\n \n60\t-1.200,25\n\t\n":                             5,
		"time;level;\n0;1,5;\n60;−1\u00a0200,25;\n;;\n":                             3,
		"\"time\" , \"level\"\n0, \"1,5\"\n60,\"-1200,25\"":                         3,
		"time,level\n0,1.5\n60,\"-1,200.25\"":                                       3,
		"Time, and tide\n\ntime,level\n0,1.5\n60,-1200.25":                          5,
		"Date,2024-01-01\nRows,2\ntime,level\n0,1.5\n60,-1200.25":                   5,
		"\"Tide\" at 5\" mark\nsep\ntime,level\n(s),(m)\n0,1.5\n60,-1200.25":        6,
		"time,level\n,-\n0,1.5\n60,-1200.25":                                        4,
		"########\ntime,level\n0,1.5\n#NOTE! moved\n########\n60,-1200.25":          6,
		"sep=;\ntime;level\n0;1.5\n60;-1200.25":                                     4,
		"# time level\n0 1.5\n# a \"note\n60   -1200.25":                            4,
		"Time series\ntime (s)   water level (m)\n0\t1.5\n60\t-1200.25":             4,
		"time level\n2024-01-01 00:00 1.5\n2024-01-01 01:00 -1200.25":               3,
		"time,level\n0,1.5\ntime,level\n60,-1200.25":                                4,
		"time,note,level\n0,\"two\nlines, \"\"quoted\"\"\",1.5\n60,5\" up,-1200.25": 4,
		"Run 12\n0,1.5\n60,-1200.25":                                                3,
		"0;1,5\n60;-1200,25":                                                        2,
		"0 1,5\n60 -1200,25":                                                        2,
	} {
		if got, line, err := levels(text); !slices.Equal(got, []float64{1.5, -1200.25}) || line != last {
			t.Errorf("%q: got %v to line %d, %v", text, got, line, err)
		}
	}
}

func TestDoubtfulTablesAreRefused(t *testing.T) {
	for _, c := range []struct {
		text  string
		line  int
		words string
	}{
		{" \n", 0, "empty"},
		{"time,level\n0,1,5\n", 2, "decimal comma"},
		{"time,level\n0,1.5\n60,\"1,234\"\n", 3, "thousands"},
		{"time;level\n0;1,5\n60;1.234\n", 3, "thousands"},
		{"time,level\n0,\"1.5\n60,2\n", 2, "quote"},
		{"level,x,time\n1,1,0\n#DIV/0!,x,60\n", 3, "no number"},
		{"level,x,time\n1,1,0\n########,x,60\n", 3, "no number"},
		{"time,level\n0,about 2\n", 2, `"about 2", which is no number`},
	} {
		_, _, err := levels(c.text)
		inputtest.Fault(t, err, c.line, c.words)
	}
}

func TestDamagedTablesAreReadOrRefused(t *testing.T) {
	sharedtest.Property(t, func(t *rapid.T) {
		text := rapid.SampledFrom([]string{"title\ntime,level\n0,\"1.5\"\n60,2\n", "# time level (m)\n0 1.5\n60 2\n"}).Draw(t, "text")
		_, _, err := levels(inputtest.Damage(t, text))
		inputtest.Refusal(t, err)
	})
}
