package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const rounds = 10

func (g *generator) ciphers() {
	g.uniforms()
	if g.wide() {
		return
	}
	// Processors from before 2019 have AES in 128-bit registers only.
	narrow := *g
	narrow.suffix, narrow.lanes = "AESNI", 2
	narrow.uniforms()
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
	// Eight registers side by side keep two AES units with a latency of four busy.
	const together = 8
	g.function("uniforms", "(dst []float64, counters []byte, c *Cipher, stream uint64)", func() {
		dst, counters := g.base("dst"), g.base("counters")
		keys := field(g.Load(g.Param("c"), g.GP64()), "Cipher_roundKeys")
		g.Comment("The stream joins the first round key, which is added to every counter anyway.")
		joined, slot := g.XMM(), g.AllocLocal(16)
		g.VMOVQ(g.Load(g.Param("stream"), g.GP64()), joined)
		g.VPXOR(keys, joined, joined)
		g.VMOVDQU(joined, slot)
		first, one, almostOne := g.roundKey(slot), g.bits(oneBits), g.number(1-0x1p-53)

		g.loop("values", operand.U32(width), together*g.lanes, func(i reg.Register) {
			var blocks [together]vector
			for k := range blocks {
				blocks[k] = g.apply(g.VXORPD, first, g.at(counters, i, k))
			}
			for round := 1; round <= rounds; round++ {
				key, encrypt := g.roundKey(keys.Offset(16*round)), g.VAESENC
				if round == rounds {
					encrypt = g.VAESENCLAST
				}
				for _, block := range blocks {
					encrypt(key, block, block)
				}
			}
			for k, block := range blocks {
				fromOne := g.apply(g.VORPD, g.apply(g.VPSRLQ, block, operand.U8(12)), one)
				g.VMOVUPD(g.apply(g.VSUBPD, fromOne, almostOne), g.at(dst, i, k))
			}
		})
	})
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
