package plan

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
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
