package main

import (
	"log"
	"reflect"

	"swe-da/tools/kernelgen"
	"swe-da/tools/kernelgen/emit"
)

func main() {
	kernels := []emit.Kernel{
		emit.Trace(reflect.ValueOf(CellFlow), "evaluates the flow at a cell's quadrature points."),
		emit.Trace(reflect.ValueOf(Manning), "is τ = g n² |u| d^(−1/3)."),
		emit.Trace(reflect.ValueOf(Hybrid), "is τ = C_f (1 + (H_break/d)^θ)^(γ/θ) |u|."),
		emit.Trace(reflect.ValueOf(Weather), "is the wind's stress less d ∇P, faded out over dry land."),
		emit.Trace(reflect.ValueOf(CellResidual), "integrates the terms over a cell."),
		emit.Trace(reflect.ValueOf(CellJacobian), "is the derivative of CellResidual by the state."),
		emit.Trace(reflect.ValueOf(CellSensitivity), "is the derivative of CellResidual by friction and bed."),
		emit.Trace(reflect.ValueOf(Mass), "is m = ∫ φ q."),
		emit.Trace(reflect.ValueOf(MassJacobian), "is M = ∂m/∂z."),
		emit.Trace(reflect.ValueOf(Push), "is −∂G/∂sources times the sources' changes."),
		emit.Trace(reflect.ValueOf(Pull), "is the transpose of Push."),
		emit.Trace(reflect.ValueOf(EdgeResidual), "integrates the flux between two cells."),
		emit.Trace(reflect.ValueOf(EdgeJacobian), "is the derivative of EdgeResidual."),
		emit.Trace(reflect.ValueOf(WallResidual), "integrates the flux at a wall."),
		emit.Trace(reflect.ValueOf(WallJacobian), "is the derivative of WallResidual."),
		emit.Trace(reflect.ValueOf(LevelResidual), "integrates the flux where the level is given."),
		emit.Trace(reflect.ValueOf(LevelJacobian), "is the derivative of LevelResidual."),
		emit.Trace(reflect.ValueOf(DischargeResidual), "integrates the flux where the inflow is given."),
		emit.Trace(reflect.ValueOf(DischargeJacobian), "is the derivative of DischargeResidual."),
		emit.Trace(reflect.ValueOf(FlatherResidual), "integrates the flux where waves leave."),
		emit.Trace(reflect.ValueOf(FlatherJacobian), "is the derivative of FlatherResidual."),

		// The coastal scheme.
		emit.Trace(reflect.ValueOf(OpenStream), "is the depth and the speed that friction sees in open water."),
		emit.Trace(reflect.ValueOf(ShoreStream), "is the same in any cell."),
		emit.Trace(reflect.ValueOf(OpenBalance), "is a cell's part of its nodes' equations in open water."),
		emit.Trace(reflect.ValueOf(ShoreBalance), "is the same in any cell."),
		emit.Trace(reflect.ValueOf(OpenJacobian), "is the derivative of OpenBalance by the state."),
		emit.Trace(reflect.ValueOf(ShoreJacobian), "is that of ShoreBalance."),
		emit.Trace(reflect.ValueOf(OpenCoupled), "is the derivative of OpenBalance by the earlier states and the parameters."),
		emit.Trace(reflect.ValueOf(ShoreCoupled), "is that of ShoreBalance."),
		emit.Trace(reflect.ValueOf(PushNodes), "is −∂G/∂sources times the sources' changes."),
		emit.Trace(reflect.ValueOf(PullNodes), "is the transpose of PushNodes."),
		emit.Trace(reflect.ValueOf(LevelPort), "is a node whose level is given."),
		emit.Trace(reflect.ValueOf(DischargePort), "is a node whose inflow is given."),
		emit.Trace(reflect.ValueOf(FlatherPort), "is a node where waves leave."),
		emit.Trace(reflect.ValueOf(WeirPort), "is the flow over a weir and through its culvert."),
	}
	if err := kernelgen.Write("../../internal/numeric", kernels); err != nil {
		log.Fatal(err)
	}
}
