package main

import (
	"fmt"
	"math"
	"regexp"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These repeat package kernel's constants.
const (
	width         = 512
	run           = 32
	stride        = width + 8
	panelRows     = 4
	dotLanes      = 32
	weightedLanes = 16
	sizeBits      = 1<<63 - 1
	oneBits       = 0x3ff0000000000000
)

// The predicates of VCMPPD.
const (
	lessThan    = operand.U8(0x11)
	greaterThan = operand.U8(0x1e)
	notAtMost   = operand.U8(0x16)
	unordered   = operand.U8(0x03)
)

// generator writes the kernels of one tier. Operands are in Go's order: the destination is last.
type generator struct {
	*build.Context
	name, suffix string
	lanes        int // floats in a register
	declarations string
	constants    map[uint64]operand.Mem
}

type vector = reg.VecVirtual

func (g *generator) wide() bool { return g.lanes == 8 }

// bytes is the size of a register.
func (g *generator) bytes() int { return 8 * g.lanes }

func (g *generator) vector() vector {
	switch g.lanes {
	case 8:
		return g.ZMM()
	case 4:
		return g.YMM()
	}
	return g.XMM()
}

// goType matches the pointers to package kernel's types and the slices of them, which avo need not know.
var goType = regexp.MustCompile(`(\*|\[\])(?:powerLanes|cipherKey|[A-Z]\w*)`)

// function writes a kernel and its Go declaration. The body ends without a RET.
func (g *generator) function(name, signature string, body func()) {
	g.declarations += fmt.Sprintf("\n//go:noescape\nfunc %s%s%s\n", name, g.suffix, signature)
	g.Function(name + g.suffix)
	g.SignatureExpr("func" + goType.ReplaceAllString(signature, "${1}byte"))
	body()
	g.VZEROUPPER()
	g.RET()
}

func (g *generator) base(slice string) reg.Register {
	return g.Load(g.Param(slice).Base(), g.GP64())
}

func (g *generator) length(slice string) reg.Register {
	return g.Load(g.Param(slice).Len(), g.GP64())
}

// loop repeats body for i = 0, step, ... below end.
func (g *generator) loop(label string, end operand.Op, step int, body func(i reg.Register)) {
	i := g.GP64()
	g.XORQ(i, i)
	g.JMP(operand.LabelRef(label + "_test"))
	g.Label(label)
	body(i)
	g.ADDQ(operand.U32(uint32(step)), i)
	g.Label(label + "_test")
	g.CMPQ(i, end)
	g.JL(operand.LabelRef(label))
}

// at addresses the k-th register's worth of floats from base[i].
func (g *generator) at(base, i reg.Register, k int) operand.Mem {
	return operand.Mem{Base: base, Index: i, Scale: 8, Disp: k * g.bytes()}
}

// field addresses a field of a Go struct by its name in go_asm.h.
func field(base reg.Register, name string) operand.Mem {
	return operand.Mem{Base: base, Symbol: operand.Symbol{Name: name}}
}

// load copies memory or a register into a new register.
func (g *generator) load(from operand.Op) vector {
	v := g.vector()
	g.VMOVUPD(from, v)
	return v
}

// zero returns a cleared register.
func (g *generator) zero() vector {
	v := g.vector()
	g.VXORPD(v, v, v)
	return v
}

func (g *generator) broadcast(from operand.Mem) vector {
	v := g.vector()
	if g.lanes == 2 {
		g.VMOVDDUP(from, v)
	} else {
		g.VBROADCASTSD(from, v)
	}
	return v
}

// resolve returns where a parameter or a result lies on the stack.
func (g *generator) resolve(c gotypes.Component) operand.Mem {
	resolved, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

// scalar broadcasts a float64 parameter.
func (g *generator) scalar(param string) vector {
	return g.broadcast(g.resolve(g.Param(param)))
}

// bits broadcasts a constant bit pattern.
func (g *generator) bits(value uint64) vector {
	if g.constants == nil {
		g.constants = map[uint64]operand.Mem{}
	}
	if _, ok := g.constants[value]; !ok {
		g.constants[value] = g.StaticGlobal(fmt.Sprintf("bits%016x", value))
		g.DataAttributes(attr.RODATA | attr.NOPTR)
		g.AppendDatum(operand.U64(value))
	}
	return g.broadcast(g.constants[value])
}

func (g *generator) number(value float64) vector {
	return g.bits(math.Float64bits(value))
}

// apply returns a new register with the result of a two-operand instruction: a op b.
func (g *generator) apply(instruction func(...operand.Op), a vector, b operand.Op) vector {
	v := g.vector()
	instruction(b, a, v)
	return v
}
