package gaugefile

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
)

// verdicts reads the quality flags of a variable, which give their own meanings or are on the usual scale.
func (f *seriesFile) verdicts(v *netcdf.Var) (func(i int) input.Verdict, error) {
	var worst []input.Verdict
	for _, name := range append(strings.Fields(v.Attrs.Text("ancillary_variables")), v.Name+"_QC", v.Name+"_qc", v.Name+"_qc_agg") {
		flags := f.Var(name)
		if flags == nil {
			continue
		}
		if flagCount(flags, v) != size(v) {
			if input.IsFlag(name) {
				f.warn(f.Errorf("mark the values that should not be used as missing", "%s does not have one flag for each value of %s, so its flags are not applied", input.Quote(name), input.Quote(v.Name)))
			}
			continue
		}
		if !input.IsFlag(name) && len(flags.Attrs.Numbers("flag_values")) == 0 && flags.Attrs.Text("flag_values") == "" {
			continue
		}
		cells, err := f.flagCells(flags, size(v))
		if err != nil {
			return nil, err
		}
		worst = slices.Grow(worst, size(v)-len(worst))[:size(v)]
		meanings, unknown := flagMeanings(flags), ""
		for i := range worst {
			cell := cells(i)
			verdict, known := meanings[cell]
			if !known {
				if verdict, known = input.Judge(cell); !known && cell != "" {
					unknown = cmp.Or(unknown, cell)
				}
				if len(meanings) < 1000 {
					meanings[cell] = verdict
				}
			}
			worst[i] = max(worst[i], verdict)
		}
		if unknown != "" {
			f.warn(f.Errorf("mark the values that should not be used as missing", "the meaning of the flag %s in %s is not known, so it is not applied", input.Quote(unknown), input.Quote(name)))
		}
	}
	return func(i int) input.Verdict {
		if worst == nil {
			return input.Good
		}
		return worst[i]
	}, nil
}

// flagCount is the number of flags in a variable. Characters are a flag each, or a word in each row.
func flagCount(flags, of *netcdf.Var) int {
	if n := len(flags.Dims); flags.Type == netcdf.Char && n > 0 && size(flags) != size(of) {
		return size(&netcdf.Var{Dims: flags.Dims[:n-1]})
	}
	return size(flags)
}

// flagCells returns each of n flags as text, which is empty where there is none.
func (f *seriesFile) flagCells(flags *netcdf.Var, n int) (func(i int) string, error) {
	if flags.Type != netcdf.Char && flags.Type != netcdf.String {
		codes, err := f.Read(flags)
		return func(i int) string { return codeText(codes[i]) }, err
	}
	rows, err := f.ReadStrings(flags)
	if err != nil || len(rows) == 0 {
		return func(int) string { return "" }, err
	}
	width := n / len(rows)
	return func(i int) string {
		row := rows[i/width]
		if at := i % width; width > 1 {
			row = row[min(at, len(row)):min(at+1, len(row))]
		}
		return strings.TrimSpace(row)
	}, nil
}

func codeText(code float64) string {
	if math.IsNaN(code) {
		return ""
	}
	return strconv.Itoa(int(code))
}

// flagMeanings returns the verdict of each flag that a variable declares, or else of those on the usual scale.
func flagMeanings(flags *netcdf.Var) map[string]input.Verdict {
	codes := strings.FieldsFunc(flags.Attrs.Text("flag_values"), func(r rune) bool { return strings.ContainsRune(" ,;", r) })
	words := strings.Fields(flags.Attrs.Text("flag_meanings"))
	if len(codes) == 1 && len(words) > 1 {
		codes = strings.Split(codes[0], "")
	}
	for _, code := range flags.Attrs.Numbers("flag_values") {
		if flags.Type == netcdf.Char && code >= '0' {
			codes = append(codes, string(rune(code)))
		} else {
			codes = append(codes, codeText(code))
		}
	}
	meanings := map[string]input.Verdict{}
	if len(codes) == len(words) && len(codes) > 0 {
		for k, code := range codes {
			meanings[code], _ = input.Judge(words[k])
		}
		return meanings
	}
	for code := range 10 {
		meanings[strconv.Itoa(code)], _ = input.JudgeCode(code)
		meanings[strconv.Itoa('0'+code)] = meanings[strconv.Itoa(code)] // SeaDataNet stores the digit's character as a byte
	}
	return meanings
}
