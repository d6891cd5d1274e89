# K and OP are those of TS 35.207 test set 1.
- &card
  imsi: 001010000000001
  msisdn: +15555550101
  k: 465b5ce8b199b49faa5f0a2ee238a6bc
  op: cdc202d5123e20f62b6d676ac72cb318
  amf: b9b9
- <<: *card
  imsi: 310260000000002
  msisdn: +15555550102
- imsi: "001010000000003"
  algorithm: xor
  k: 00112233445566778899aabbccddeeff
  res_length: 8
