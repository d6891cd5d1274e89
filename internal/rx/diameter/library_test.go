package diameter

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/fiorix/go-diameter/v4/diam"
	"github.com/fiorix/go-diameter/v4/diam/avp"
	"github.com/fiorix/go-diameter/v4/diam/datatype"
	"github.com/fiorix/go-diameter/v4/diam/dict"

	"github.com/imssim/imssim/internal/assert"
)

// These tests hold the framing and the dictionary against go-diameter's.

func TestTheDictionaryAgreesWithTheLibrarys(t *testing.T) {
	formats := map[datatype.TypeID]format{
		datatype.Unsigned32Type: number, datatype.EnumeratedType: number, datatype.AddressType: address, datatype.GroupedType: grouped,
	}
	for vendor, definitions := range dictionary {
		for code, ours := range definitions {
			theirs, err := dict.Default.FindAVPByCode(Rx, code, vendor)
			assert.NoError(t, err)
			assert.Equal(t, "the name", ours.name, theirs.Name)
			assert.Equal(t, "the format of "+ours.name, ours.format, formats[theirs.Data.Type])
			for n, name := range ours.values {
				same := func(e *dict.Enum) bool { return e.Code == int32(n) && e.Name == name }
				assert.Equal(t, ours.name+" has "+name, slices.ContainsFunc(theirs.Data.Enum, same), true)
			}
		}
	}
}

func TestTheCodesAgreeWithTheLibrarys(t *testing.T) {
	assert.Equal(t, "the application", Rx, diam.RX_APP_ID)
	for command, short := range initials {
		theirs, err := dict.Default.FindCommand(Rx, uint32(command))
		assert.NoError(t, err)
		assert.Equal(t, "the command", short, theirs.Short)
	}
}

func TestTheFramingAgreesWithTheLibrarys(t *testing.T) {
	for _, text := range []datatype.OctetString{"", "s", "so", "sos", "sos."} { // each amount of padding
		theirs := diam.NewMessage(diam.AA, diam.RequestFlag|diam.ProxiableFlag, diam.RX_APP_ID, 7, 7, dict.Default)
		theirs.AddAVP(diam.NewAVP(avp.MediaComponentDescription, avp.Mbit, Vendor3GPP, &diam.GroupedAVP{AVP: []*diam.AVP{
			diam.NewAVP(avp.CodecData, 0, Vendor3GPP, text), diam.NewAVP(avp.MediaType, avp.Mbit, Vendor3GPP, datatype.Enumerated(1)),
		}}))
		theirs.AddAVP(diam.NewAVP(avp.SessionID, avp.Mbit, 0, text))
		wire, err := theirs.Serialize()
		assert.NoError(t, err)

		ours := NewRequest(AA, 7,
			TGPP(avp.MediaComponentDescription, Group(Optional(TGPP(avp.CodecData, text)), TGPP(avp.MediaType, datatype.Enumerated(1)))),
			Base(avp.SessionID, text))
		assert.Equal(t, "the bytes", string(ours.Bytes()), string(wire))
		read, err := Read(bytes.NewReader(wire))
		assert.NoError(t, err)
		assert.Equal(t, "the header", read.header, ours.header)
		assert.Equal(t, "the outline", read.Outline(), strings.ReplaceAll(
			"Media-Component-Description\n  Codec-Data: \"TEXT\"\n  Media-Type: 1 (VIDEO)\nSession-Id: \"TEXT\"\n", "TEXT", string(text)))
	}
}
