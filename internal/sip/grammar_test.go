package sip

import (
	"strings"
	"testing"

	"github.com/imssim/imssim/internal/assert"
	"github.com/imssim/imssim/internal/sip/siptest"
)

func parsed(t *testing.T, wire string) *Message {
	t.Helper()
	m, err := Parse([]byte(wire))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestUnusualMessagesParseAndKeepTheirBytes(t *testing.T) {
	for name, wire := range siptest.Unusual() {
		t.Run(name, func(t *testing.T) { assert.Equal(t, "the message", string(parsed(t, wire).Bytes()), wire) })
	}
}

func TestWhiteSpaceEverywhere(t *testing.T) {
	m := parsed(t, siptest.WhiteSpace)
	sequence, method := m.CSeq()
	assert.Equal(t, "the sequence number", sequence, 41)
	assert.Equal(t, "the method", method, Invite)
	assert.Equal(t, "the Call-ID", m.CallID(), "avalanche-41")
	assert.Equal(t, "the To tag", m.To().Tag(), "desk7")
	assert.Equal(t, "the From tag", m.From().Tag(), "north2")
	assert.Equal(t, "the top Via's transport", m.Via().Transport, "TCP")
	assert.Equal(t, "the top Via's sent-by", m.Via().SentBy, "198.51.100.23")
	var branches []string
	for _, via := range m.Header.Values(Via) {
		branches = append(branches, ParseHop(via).Branch())
	}
	assert.Equal(t, "the list of branches", strings.Join(branches, " "), "z9hG4bKridge z9hG4bKhut z9hG4bKvalley")
	assert.Equal(t, "the Contact", m.Contact().URI, "sip:warden@198.51.100.23")
	assert.Equal(t, "its expiry", m.Contact().Params.Get("expires"), "90")
	assert.Equal(t, "an empty field is kept", m.Header.Has("Organization"), true)
	assert.Equal(t, "the body", string(m.Body), siptest.Offer)
}

func TestRareCharacters(t *testing.T) {
	m := parsed(t, siptest.TokenCharacters)
	assert.Equal(t, "the method", m.Method, siptest.OddMethod)
	assert.Equal(t, "the host", m.URI.Host(), "rescue.test")
	assert.Equal(t, "the From tag", m.From().Tag(), "*'~!")
	assert.Equal(t, "a quoted parameter", m.From().Params.Get("vessel"), "Sjøstjärnan 海星")
	assert.Equal(t, "the display name", m.To().Display, "Coast~Guard 24*7 it's_us!")
	assert.Equal(t, "the Call-ID", m.CallID(), `{mayday}<3>[x]:"y"/(z)?\@boat`)
	assert.Equal(t, "the unknown field", m.Header.Get("X-~'!*%+_."), "Βοήθεια 救命")
}

func TestPercentEscapesOnlyInURIs(t *testing.T) {
	m := parsed(t, siptest.EscapedURIs)
	assert.Equal(t, "the number", m.URI.Digits(), "112")
	assert.Equal(t, "the caller", m.From().URI.User(), "lift 3@tower")
	assert.Equal(t, "the caller's host", m.From().URI.Host(), "ims.test")
	assert.Equal(t, "the contact", m.Contact().URI.User(), "lift;3")

	contacts := parsed(t, siptest.EscapedNUL).Addresses(Contact)
	assert.Equal(t, "the first contact", contacts[0].URI.User(), "a\x00left")
	assert.Equal(t, "the contacts are one", contacts[0].URI.Same(contacts[1].URI), false)

	m = parsed(t, siptest.LiteralPercent)
	assert.Equal(t, "the method", m.Method, "INV%49TE")
	assert.Equal(t, "the tag", m.From().Tag(), "5%25")
	assert.Equal(t, "the route", strings.Join(m.Header.Values(Route), ","), "<sip:pcscf.ims.test;lr>")
}

func TestUnusualAddresses(t *testing.T) {
	m := parsed(t, siptest.TightDisplayName)
	assert.Equal(t, "From", m.From().String(), `"Anonymous" <sip:nobody@ims.test>;tag=tight`)
	assert.Equal(t, "To", m.To().String(), `"Control room" <sip:ims.test>`)

	uri := parsed(t, siptest.SemicolonInUser).URI
	assert.Equal(t, "the number", uri.Digits(), "999")
	assert.Equal(t, "the list of URI parameters", uri.Params().String(), ";user=phone")
}

func TestUnusualVias(t *testing.T) {
	var transports []string
	for _, via := range parsed(t, siptest.UnknownTransports).Header.Values(Via) {
		transports = append(transports, ParseHop(via).Transport)
	}
	assert.Equal(t, "the list of transports", strings.Join(transports, " "), "TCP SATELLITE TLS-SCTP WSS")

	m := parsed(t, siptest.LongValues)
	assert.Equal(t, "the number of Vias", len(m.Header.Values(Via)), 40)
	assert.Equal(t, "the long tag", m.From().Tag(), strings.Repeat("112", 150))
}

func TestBodyEndsWhereContentLengthSays(t *testing.T) {
	m := parsed(t, siptest.TrailingBytes)
	assert.Equal(t, "the method", m.Method, Register)
	assert.Equal(t, "the body", string(m.Body), "")

	part, _ := parsed(t, siptest.BinaryPart).Part("application/octet-stream")
	assert.Equal(t, "the binary part", string(part.Content), siptest.Binary)
}

func TestUnusualReasonPhrases(t *testing.T) {
	assert.Equal(t, "the summary", parsed(t, siptest.UTF8Reason).Summary(), "380 Καλέστε το 112 (ή *#112) = 緊急通報")
	m := parsed(t, siptest.EmptyReason)
	assert.Equal(t, "the status", m.Status, 183)
	assert.Equal(t, "the reason", m.Reason, "")
}

func TestACopiedURIKeepsTheParametersThatCount(t *testing.T) {
	const original URI = "sip:psap@example.net;transport=tcp"
	for copied, matches := range map[URI]bool{
		"sip:psap@EXAMPLE.net;Transport=TCP":            true,
		"sip:psap@example.net;other":                    true,
		"sip:psap@example.net;transport=udp":            false,
		"sip:psap@example.net;transport=tcp;user=phone": false,
		"sip:psap@example.net;maddr=192.0.2.1":          false,
	} {
		assert.Equal(t, string(copied), original.Matches(copied), matches)
	}
	const number URI = "sip:+15555550123@ims.test"
	for alias, matches := range map[URI]bool{
		"SIP:+15555550123@IMS.test":   true,
		"sip:+15555550123@other.test": false,
		"sips:+15555550123@ims.test":  false,
		"tel:+15555550123":            false,
	} {
		assert.Equal(t, string(alias), number.Matches(alias), matches)
	}
}

func TestARepeatedParameterIsNamed(t *testing.T) {
	for params, name := range map[Params]string{
		"": "", "a;b=1;ab=2": "", `a="x;a=1";b`: "", ";;a;;": "",
		"a=1;b; A =2": "a", ";lr;b;lr": "lr",
	} {
		assert.Equal(t, string(params), params.Repeated(), name)
	}
}
