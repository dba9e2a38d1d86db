package kernel

func vectorTiers() []tier { return nil }

func expandKey(*Cipher, *[16]byte) {}
