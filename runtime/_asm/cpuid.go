package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

func cpuid(c *build.Context) {
	declare(c, "cpuid", "func(leaf uint32) (eax, ebx, ecx uint32)")
	c.Load(c.Param("leaf"), reg.EAX)
	c.XORL(reg.ECX, reg.ECX)
	c.CPUID()
	for i, result := range []reg.Register{reg.EAX, reg.EBX, reg.ECX} {
		c.Store(result, c.ReturnIndex(i))
	}
	c.RET()

	declare(c, "savedStates", "func() uint32")
	c.XORL(reg.ECX, reg.ECX)
	c.XGETBV()
	c.Store(reg.EAX, c.ReturnIndex(0))
	c.RET()
}

func declare(c *build.Context, name, signature string) {
	c.Function(name)
	c.Attributes(attr.NOSPLIT)
	c.SignatureExpr(signature)
}
