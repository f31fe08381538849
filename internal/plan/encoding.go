package plan

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
)

// Hash returns a short name for a value that JSON can hold.
func Hash(value any) string { return HashBytes(Encode(value)) }

// HashBytes returns the first half of the SHA-256 of some bytes, in hexadecimal.
func HashBytes(data []byte) string {
	hash := sha256.Sum256(data)
	return hex.EncodeToString(hash[:16])
}

// Encode returns the JSON of a plan or a job.
func Encode(value any) []byte {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err) // they hold nothing that JSON cannot
	}
	return data
}

// Decode reads what Encode wrote. A field that it does not know is an error,
// since a later release may have given it a meaning.
func Decode(data []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if err == nil && decoder.InputOffset() < int64(len(data)) {
		return errors.New("text follows its end")
	}
	return err
}

// MarshalJSON writes the operations also where they were printed as code, by watching that code run.
func (m Moments) MarshalJSON() ([]byte, error) {
	if m.Node != nil {
		var t tracer
		m.Node(&t, Vec(BankX)<<bankShift, Vec(BankW)<<bankShift, Vec(BankK)<<bankShift, Vec(BankD)<<bankShift, Vec(BankT)<<bankShift)
		m.Ops = slices.Clip(t.ops)
	}
	type fields Moments
	return json.Marshal(fields(m))
}

const bankShift = 24

// A tracer is a field that only lists what it is asked to do. Its registers hold their bank in their top bits.
type tracer struct {
	Field
	ops []Op
}

func (t *tracer) Copy(dst, a Vec)         { t.note(OpCopy, dst, a) }
func (t *tracer) Add(dst, a, b Vec)       { t.note(OpAdd, dst, a, b) }
func (t *tracer) Mul(dst, a, b Vec)       { t.note(OpMul, dst, a, b) }
func (t *tracer) MulAdd(dst, a, b, c Vec) { t.note(OpMulAdd, dst, a, b, c) }

func (t *tracer) note(code OpCode, args ...Vec) {
	op := Op{Code: code}
	for _, v := range args {
		op.Args = append(op.Args, Register{Bank(v >> bankShift), int(v & (1<<bankShift - 1))})
	}
	t.ops = append(t.ops, op)
}
