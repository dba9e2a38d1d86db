package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const rounds = 10

func (g *generator) ciphers() {
	g.uniforms()
	g.addBelow()
	if g.wide() {
		return
	}
	// Processors from before 2019 have AES in 128-bit registers only.
	narrow := *g
	narrow.suffix, narrow.lanes = "AESNI", 2
	narrow.uniforms()
	narrow.addBelow()
	narrow.expandKey()
	g.declarations = narrow.declarations
}

// roundKey fills a register with copies of a 128-bit key.
func (g *generator) roundKey(from operand.Mem) vector {
	v := g.vector()
	switch g.lanes {
	case 8:
		g.VBROADCASTI32X4(from, v)
	case 4:
		g.VBROADCASTI128(from, v)
	default:
		g.VMOVDQU(from, v)
	}
	return v
}

func (g *generator) uniforms() {
	g.function("uniforms", "(dst []float64, counters []byte, c *Cipher, stream uint64)", func() {
		dst := g.base("dst")
		g.encrypt(func(uniforms vector, i reg.Register, k int) { g.VMOVUPD(uniforms, g.at(dst, i, k)) })
	})
}

func (g *generator) addBelow() {
	g.function("addBelow", "(sum, limits []float64, counters []byte, c *Cipher, stream uint64, amount float64)", func() {
		sum, limits, amount := g.base("sum"), g.base("limits"), g.scalar("amount")
		g.encrypt(func(x vector, i reg.Register, k int) {
			if g.wide() {
				under := g.K()
				g.VCMPPD(lessThan, g.at(limits, i, k), x, under)
				g.VBLENDMPD(amount, g.zero(), under, x)
			} else {
				g.VCMPPD(lessThan, g.at(limits, i, k), x, x)
				g.VANDPD(amount, x, x)
			}
			g.VMOVUPD(g.apply(g.VADDPD, x, g.at(sum, i, k)), g.at(sum, i, k))
		})
	})
}

// encrypt hands use the uniforms of a whole block, a register at a time. Eight registers side by side keep
// two AES units with a latency of four busy. Their results wait on the stack, and are used between the
// rounds of the next eight, so that the AES units never stand idle meanwhile.
func (g *generator) encrypt(use func(uniforms vector, i reg.Register, k int)) {
	const together = 8
	counters, waiting := g.base("counters"), g.GP64()
	keys := field(g.Load(g.Param("c"), g.GP64()), "Cipher_roundKeys")
	g.LEAQ(g.AllocLocal((together+1)*g.bytes()).Offset(g.bytes()-1), waiting)
	g.ANDQ(operand.I8(int8(-g.bytes())), waiting)
	g.Comment("The stream joins the first round key, which is added to every counter anyway.")
	joined, slot := g.XMM(), g.AllocLocal(16)
	g.VMOVQ(g.Load(g.Param("stream"), g.GP64()), joined)
	g.VPXOR(keys, joined, joined)
	g.VMOVDQU(joined, slot)
	first, one, almostOne := g.roundKey(slot), g.bits(oneBits), g.number(1-0x1p-53)

	finish := func(i reg.Register, k int) {
		fromOne := g.apply(g.VORPD, g.apply(g.VPSRLQ, g.load(operand.Mem{Base: waiting, Disp: k * g.bytes()}), operand.U8(12)), one)
		use(g.apply(g.VSUBPD, fromOne, almostOne), i, k)
	}
	start := func(at operand.Mem, meanwhile func(k int)) {
		var blocks [together]vector
		for k := range blocks {
			blocks[k] = g.apply(g.VXORPD, first, at.Offset(k*g.bytes()))
		}
		for round := 1; round <= rounds; round++ {
			key, step := g.roundKey(keys.Offset(16*round)), g.VAESENC
			if round == rounds {
				step = g.VAESENCLAST
			}
			for _, block := range blocks {
				step(key, block, block)
			}
			if k := round - 2; 0 <= k && k < together {
				meanwhile(k)
			}
		}
		for k, block := range blocks {
			g.VMOVUPD(block, operand.Mem{Base: waiting, Disp: k * g.bytes()})
		}
	}
	start(operand.Mem{Base: counters}, func(int) {})
	var last reg.Register
	g.loop("values", operand.U32(uint32(width-together*g.lanes)), together*g.lanes, func(i reg.Register) {
		start(g.at(counters, i, together), func(k int) { finish(i, k) })
		last = i
	})
	for k := range together {
		finish(last, k)
	}
}

// expandKey writes the key schedule of AES-128 (FIPS 197, section 5.2).
func (g *generator) expandKey() {
	g.function("expandKey", "(c *Cipher, key *cipherKey)", func() {
		keys := field(g.Load(g.Param("c"), g.GP64()), "Cipher_roundKeys")
		key := g.load(operand.Mem{Base: g.Load(g.Param("key"), g.GP64())})
		g.VMOVDQU(key, keys)
		for round, constant := range [rounds]uint8{0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x80, 0x1b, 0x36} {
			word, shifted := g.XMM(), g.XMM()
			g.VAESKEYGENASSIST(operand.U8(constant), key, word)
			g.VPSHUFD(operand.U8(0xff), word, word)
			// Each word of the new key is that word xor all the old ones up to its own.
			for _, bytes := range []uint8{4, 8} {
				g.VPSLLDQ(operand.U8(bytes), key, shifted)
				g.VPXOR(shifted, key, key)
			}
			g.VPXOR(word, key, key)
			g.VMOVDQU(key, keys.Offset(16*(round+1)))
		}
	})
}
