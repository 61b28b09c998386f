//go:build !amd64 || purego

package block

var (
	gemm      = gemmGo
	gemv      = gemvGo
	gemvT     = gemvTGo
	addMatrix = addMatrixGo
	pack      = packGo
	unpack    = unpackGo
	moveRows  = moveRowsGo
	dot       = dotGo
	axpy      = axpyGo
	maxAbs    = maxAbsGo

	loadCorners   = loadCornersGo
	unloadCorners = unloadCornersGo
	loadColumns   = loadColumnsGo
	unloadColumns = unloadColumnsGo
	addCorners    = addCornersGo
	takeCorners   = takeCornersGo

	gatherNodes     = gatherNodesGo
	addToNodes      = addToNodesGo
	addPairsToNodes = addPairsToNodesGo
	narrow          = narrowGo
)

func mulHalf([]float32, panel, []uint16, []float32, bool) bool { return false }

func (m *Matrix) mul(y, x []float64, lo, hi int)  { m.mulGo(y, x, lo, hi) }
func (m *Matrix) mulT(y, x []float64, lo, hi int) { m.mulTGo(y, x, lo, hi) }
