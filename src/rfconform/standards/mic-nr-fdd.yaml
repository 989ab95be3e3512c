# Technical conditions for FDD 5G NR transmitters, under Article 49-6-13 of Japan's Radio Equipment
# Regulations. Test tolerances are already inside these figures; a value equal to its limit passes.
#
# Ranges keep the notice's wording: from 以上, over 超え, to 以下, under 未満. The bands differ: the
# notice has 超え at their low ends, and a channel's nominal edge may touch them.
# `per` is the measurement bandwidth. `notes` names the repairs and readings at the end of this file.

name: mic-nr-fdd
title: the notice
title_ja: 告示
edition: >-
  The draft of what became MIC Notice No. 251 of 2020, under Article 49-6-13 of the Radio Equipment
  Regulations. The measurements do not claim to follow the official test method.
edition_ja: 令和2年総務省告示第251号として制定された告示の案（無線設備規則第49条の6の13関係）。本測定は、総務大臣が別に告示する試験方法への準拠を保証するものではありません。

test_sets:
  default: [aclr, oob, spurious, intermod, frame, power, obw]
  conformance: [aclr, oob, spurious, frame, intermod]
  certification: [aclr, oob, spurious, intermod, frame, power, obw, frequency, carrier_off, receiver]

bandwidths: [5 MHz, 10 MHz, 15 MHz, 20 MHz]

bands:  # `interferers` is the proviso of clause 2: the interferer centres that apply
  n28:
    base:        {from: 773 MHz, to: 803 MHz}
    mobile:      {from: 718 MHz, to: 748 MHz}
    interferers: {from: 760.5 MHz, to: 800.5 MHz}
  n26:
    base:        {from: 860 MHz, to: 890 MHz}
    mobile:      {from: 815 MHz, to: 845 MHz}
    interferers: {from: 862.5 MHz, to: 891.5 MHz}
    aliases:     [n18, n5]
  n8:
    base:        {from: 945 MHz, to: 960 MHz}
    mobile:      {from: 900 MHz, to: 915 MHz}
    interferers: {to: 957.5 MHz}
  n74:
    base:        {from: 1475.9 MHz, to: 1510.9 MHz}
    mobile:      {from: 1427.9 MHz, to: 1462.9 MHz}
    interferers: {from: 1477.5 MHz, to: 1515.5 MHz}
  n3:
    base:        {from: 1805 MHz, to: 1880 MHz}
    mobile:      {from: 1710 MHz, to: 1785 MHz}
    interferers: {from: 1807.5 MHz, to: 1877.5 MHz}
  n1:
    base:        {from: 2110 MHz, to: 2170 MHz}
    mobile:      {from: 1920 MHz, to: 1980 MHz}
    interferers: {from: 2112.5 MHz, to: 2167.5 MHz}

base:  # 基地局

  aclr:  # 1.1 隣接チャネル漏えい電力
    clause: 1.1(1)
    limit: -44.2 dBc
    absolute: -13 dBm  # or else this, in every 1 MHz of the channel
    absolute_per: 1 MHz
    notes: [R9]
    rows:  # offsets from the carrier's centre
      BW 5 at 5:         {bandwidth: 5 MHz,  offset: 5 MHz,    width: 4.5 MHz}
      BW 5 at 10:        {bandwidth: 5 MHz,  offset: 10 MHz,   width: 4.5 MHz}
      BW 10 at 7.5:      {bandwidth: 10 MHz, offset: 7.5 MHz,  width: 4.5 MHz}
      BW 10 at 10:       {bandwidth: 10 MHz, offset: 10 MHz,   width: 9.36 MHz}
      BW 10 at 12.5:     {bandwidth: 10 MHz, offset: 12.5 MHz, width: 4.5 MHz}
      BW 10 at 20:       {bandwidth: 10 MHz, offset: 20 MHz,   width: 9.36 MHz}
      BW 15 at 10:       {bandwidth: 15 MHz, offset: 10 MHz,   width: 4.5 MHz}
      BW 15 at 15:       {bandwidth: 15 MHz, offset: 15 MHz,   width: 4.5 MHz}
      BW 15 at 15 wide:  {bandwidth: 15 MHz, offset: 15 MHz,   width: 14.22 MHz}
      BW 15 at 30:       {bandwidth: 15 MHz, offset: 30 MHz,   width: 14.22 MHz}
      BW 20 at 12.5:     {bandwidth: 20 MHz, offset: 12.5 MHz, width: 4.5 MHz}
      BW 20 at 17.5:     {bandwidth: 20 MHz, offset: 17.5 MHz, width: 4.5 MHz}
      BW 20 at 20:       {bandwidth: 20 MHz, offset: 20 MHz,   width: 19.08 MHz}
      BW 20 at 40:       {bandwidth: 20 MHz, offset: 40 MHz,   width: 19.08 MHz}

    # Several carriers: the same rows, above the highest and below the lowest.
    clause_outside: 1.1(2)a

    # In a gap (note 1), offsets are from each of its edges (note 2). The reference is the sum of
    # the two carriers (note 3), or the carrier at that edge (note 4).
    clause_in_gap: 1.1(2)b
    gap_rows:
      gap 5-10 at 2.5:    {gap: {from: 5 MHz, to: 10 MHz},     offset: 2.5 MHz, width: 4.5 MHz, reference: sum}
      gap 10-15 at 2.5:   {gap: {over: 10 MHz, under: 15 MHz}, offset: 2.5 MHz, width: 4.5 MHz, reference: sum}
      gap 10-15 at 7.5:   {gap: {over: 10 MHz, under: 15 MHz}, offset: 7.5 MHz, width: 4.5 MHz, reference: sum}
      gap 15-20 at 2.5:   {gap: {from: 15 MHz, under: 20 MHz}, offset: 2.5 MHz, width: 4.5 MHz, reference: own}
      gap 15-20 at 7.5:   {gap: {from: 15 MHz, under: 20 MHz}, offset: 7.5 MHz, width: 4.5 MHz, reference: sum, notes: [E1]}
      gap from 20 at 2.5: {gap: {from: 20 MHz},                offset: 2.5 MHz, width: 4.5 MHz, reference: own}
      gap from 20 at 7.5: {gap: {from: 20 MHz},                offset: 7.5 MHz, width: 4.5 MHz, reference: own}

  intermod:  # 2 相互変調特性: clauses 1.1, 4.1 and 5.1 hold under this interferer
    clause: "2"
    width: 5 MHz
    level: -30 dBc
    offsets: [2.5 MHz, 7.5 MHz, 12.5 MHz]
    least_remainder: 1 MHz
    notes: [R3]
    gap_notes: [R2]

  # Note 1 of 4.1 and of 5.1: the one clause ends, and the other starts, this far outside the band.
  spurious_beyond_band: 10 MHz

  oob:  # 4.1 帯域外領域における不要発射
    clause: "4.1"
    offset_to: center     # note 2
    added_within: 10 MHz  # note 4(2)
    gap_notes: [R4]
    rows:
      0.05-5.05:  {from: 0.05 MHz, under: 5.05 MHz,  limit: -5.5 dBm,  per: 100 kHz, falls_per_mhz: 1.4 dB}
      5.05-10.05: {from: 5.05 MHz, under: 10.05 MHz, limit: -12.5 dBm, per: 100 kHz}
      from 10.05: {from: 10.05 MHz,                  limit: -13 dBm,   per: 100 kHz, bands: [n28, n26, n8]}
      from 10.5:  {from: 10.5 MHz,                   limit: -13 dBm,   per: 1 MHz,   bands: [n74, n3, n1]}

  spurious:  # 5.1 スプリアス領域における不要発射
    clause: "5.1"
    notes: [R8]
    general:
      from 9 kHz:   {from: 9 kHz,    under: 150 kHz,   limit: -13 dBm, per: 1 kHz}
      from 150 kHz: {from: 150 kHz,  under: 30 MHz,    limit: -13 dBm, per: 10 kHz}
      from 30 MHz:  {from: 30 MHz,   under: 1000 MHz,  limit: -13 dBm, per: 100 kHz}
      from 1 GHz:   {from: 1000 MHz, under: 12.75 GHz, limit: -13 dBm, per: 1 MHz, notes: [E3]}
    carve_outs:
      1884.5-1915.7: {from: 1884.5 MHz, to: 1915.7 MHz, limit: -41 dBm, per: 300 kHz, notes: [R6]}
      2010-2025:     {from: 2010 MHz,   to: 2025 MHz,   limit: -52 dBm, per: 1 MHz}

  power:  # 空中線電力の許容偏差: from the Radio Equipment Regulations, not from the notice
    clause: Article 14
    above: 87 %
    below: 47 %

  frequency:  # 周波数の許容偏差: 3GPP's values, in place of those of the Regulations
    clause: TS 38.104
    tolerance: 0.1 ppm
    high_power: {over: 38 dBm, tolerance: 0.05 ppm}
    notes: [R11]

  receiver:  # 副次的に発する電波等の限度: from the Radio Equipment Regulations, Article 24(4) to (7)
    clause: Article 24
    notes: [R8, R12]
    general:
      from 30 MHz: {from: 30 MHz,   under: 1000 MHz,  limit: -57 dBm, per: 100 kHz}
      from 1 GHz:  {from: 1000 MHz, under: 12.75 GHz, limit: -47 dBm, per: 1 MHz}
    carve_outs:
      2010-2025:   {from: 2010 MHz, to: 2025 MHz,     limit: -52 dBm, per: 1 MHz}
    left_out:  # the first four are not the band with 10 MHz on each side
      n28: {bands: [n28], from: 748 MHz,  to: 813 MHz}
      n26: {bands: [n26], from: 850 MHz,  to: 904 MHz}
      n8:  {bands: [n8],  from: 915 MHz,  to: 970 MHz}
      n74: {bands: [n74], from: 1465 MHz, to: 1528 MHz}
      n3:  {bands: [n3],  from: 1795 MHz, to: 1890 MHz}
      n1:  {bands: [n1],  from: 2100 MHz, to: 2180 MHz}

mobile:  # 陸上移動局

  aclr:  # 1.2 隣接チャネル漏えい電力
    clause: "1.2"
    limit: -29.2 dBc
    absolute: -50 dBm  # or else this, in the whole channel
    notes: [R9]
    # Offsets are from the carrier's centre (note 1). Note 2 is `except_bands`, and note 4 is
    # `not_in_gap`. A channel that overlaps another carrier is dropped (note 3).
    rows:
      BW 5 at 5:            {bandwidth: 5 MHz,  offset: 5 MHz,    width: 4.515 MHz}
      BW 10 at 10:          {bandwidth: 10 MHz, offset: 10 MHz,   width: 9.375 MHz}
      BW 15 at 15:          {bandwidth: 15 MHz, offset: 15 MHz,   width: 14.235 MHz}
      BW 20 at 20:          {bandwidth: 20 MHz, offset: 20 MHz,   width: 19.095 MHz}

      BW 5 first 3.84:      {bandwidth: 5 MHz,  offset: 5 MHz,    width: 3.84 MHz, limit: -32.2 dBc, rolloff: 0.22, except_bands: [n28, n74]}
      BW 10 first 3.84:     {bandwidth: 10 MHz, offset: 7.5 MHz,  width: 3.84 MHz, limit: -32.2 dBc, rolloff: 0.22, except_bands: [n28, n74]}
      BW 15 first 3.84:     {bandwidth: 15 MHz, offset: 10 MHz,   width: 3.84 MHz, limit: -32.2 dBc, rolloff: 0.22, except_bands: [n28, n74]}
      BW 20 first 3.84:     {bandwidth: 20 MHz, offset: 12.5 MHz, width: 3.84 MHz, limit: -32.2 dBc, rolloff: 0.22, except_bands: [n28, n74]}

      BW 5 second 3.84:     {bandwidth: 5 MHz,  offset: 10 MHz,   width: 3.84 MHz, limit: -35.2 dBc, rolloff: 0.22, except_bands: [n28, n74],
                             not_in_gap: {over: 5 MHz, under: 15 MHz, notes: [R1]}}
      BW 10 second 3.84:    {bandwidth: 10 MHz, offset: 12.5 MHz, width: 3.84 MHz, limit: -35.2 dBc, rolloff: 0.22, except_bands: [n28, n74],
                             not_in_gap: {over: 5 MHz, under: 15 MHz, notes: [R1]}}
      BW 15 second 3.84:    {bandwidth: 15 MHz, offset: 15 MHz,   width: 3.84 MHz, limit: -35.2 dBc, rolloff: 0.22, except_bands: [n28, n74],
                             not_in_gap: {over: 5 MHz, under: 15 MHz, notes: [R1]}}
      BW 20 second 3.84:    {bandwidth: 20 MHz, offset: 17.5 MHz, width: 3.84 MHz, limit: -35.2 dBc, rolloff: 0.22, except_bands: [n28, n74],
                             not_in_gap: {over: 5 MHz, under: 15 MHz, notes: [R1]}}

  oob:  # 4.2 帯域外領域における不要発射
    clause: "4.2"
    offset_to: near edge  # note 1
    gap_notes: [R5]       # note 2(2)
    rows:
      BW 5 under 1:  {bandwidth: 5 MHz,                under: 1 MHz,  limit: -11.5 dBm, per: 50 kHz}
      BW 5 1-5:      {bandwidth: 5 MHz,  from: 1 MHz,  under: 5 MHz,  limit: -8.5 dBm,  per: 1 MHz}
      BW 5 5-6:      {bandwidth: 5 MHz,  from: 5 MHz,  under: 6 MHz,  limit: -11.5 dBm, per: 1 MHz}
      BW 5 6-10:     {bandwidth: 5 MHz,  from: 6 MHz,  under: 10 MHz, limit: -23.5 dBm, per: 1 MHz}

      BW 10 under 1: {bandwidth: 10 MHz,               under: 1 MHz,  limit: -11.5 dBm, per: 100 kHz}
      BW 10 1-5:     {bandwidth: 10 MHz, from: 1 MHz,  under: 5 MHz,  limit: -8.5 dBm,  per: 1 MHz}
      BW 10 5-10:    {bandwidth: 10 MHz, from: 5 MHz,  under: 10 MHz, limit: -11.5 dBm, per: 1 MHz}
      BW 10 10-15:   {bandwidth: 10 MHz, from: 10 MHz, under: 15 MHz, limit: -23.5 dBm, per: 1 MHz}

      BW 15 under 1: {bandwidth: 15 MHz,               under: 1 MHz,  limit: -11.5 dBm, per: 150 kHz}
      BW 15 1-5:     {bandwidth: 15 MHz, from: 1 MHz,  under: 5 MHz,  limit: -8.5 dBm,  per: 1 MHz}
      BW 15 5-15:    {bandwidth: 15 MHz, from: 5 MHz,  under: 15 MHz, limit: -11.5 dBm, per: 1 MHz, notes: [E2]}
      BW 15 15-20:   {bandwidth: 15 MHz, from: 15 MHz, under: 20 MHz, limit: -23.5 dBm, per: 1 MHz}

      BW 20 under 1: {bandwidth: 20 MHz,               under: 1 MHz,  limit: -11.5 dBm, per: 200 kHz, notes: [E2]}
      BW 20 1-5:     {bandwidth: 20 MHz, from: 1 MHz,  under: 5 MHz,  limit: -8.5 dBm,  per: 1 MHz}
      BW 20 5-20:    {bandwidth: 20 MHz, from: 5 MHz,  under: 20 MHz, limit: -11.5 dBm, per: 1 MHz, notes: [E2]}
      BW 20 20-25:   {bandwidth: 20 MHz, from: 20 MHz, under: 25 MHz, limit: -23.5 dBm, per: 1 MHz, notes: [E2]}

  # Note 1 of 5.2: for each channel bandwidth, the table starts this far from the carrier's centre.
  # With several carriers it starts that far from every one of them (note 2).
  spurious_from_center: {5 MHz: 12.5 MHz, 10 MHz: 20 MHz, 15 MHz: 27.5 MHz, 20 MHz: 35 MHz}

  spurious:  # 5.2 スプリアス領域における不要発射
    clause: "5.2"
    notes: [R8]
    general:
      from 9 kHz:   {from: 9 kHz,    under: 150 kHz,   limit: -36 dBm, per: 1 kHz}
      from 150 kHz: {from: 150 kHz,  under: 30 MHz,    limit: -36 dBm, per: 10 kHz}
      from 30 MHz:  {from: 30 MHz,   under: 1000 MHz,  limit: -36 dBm, per: 100 kHz}
      from 1 GHz:   {from: 1000 MHz, under: 12.75 GHz, limit: -30 dBm, per: 1 MHz, notes: [E3, E4]}
    carve_outs:
      773-803:       {from: 773 MHz,    to: 803 MHz,    limit: -50 dBm, per: 1 MHz}
      860-890:       {from: 860 MHz,    to: 890 MHz,    limit: -50 dBm, per: 1 MHz}
      945-960:       {from: 945 MHz,    to: 960 MHz,    limit: -50 dBm, per: 1 MHz}
      1475.9-1510.9: {from: 1475.9 MHz, to: 1510.9 MHz, limit: -50 dBm, per: 1 MHz}
      1805-1880:     {from: 1805 MHz,   to: 1880 MHz,   limit: -50 dBm, per: 1 MHz}
      1884.5-1915.7: {from: 1884.5 MHz, to: 1915.7 MHz, limit: -41 dBm, per: 300 kHz}
      2010-2025:     {from: 2010 MHz,   to: 2025 MHz,   limit: -50 dBm, per: 1 MHz}
      2110-2170:     {from: 2110 MHz,   to: 2170 MHz,   limit: -50 dBm, per: 1 MHz}
      3400-4100:     {from: 3400 MHz,   to: 4100 MHz,   limit: -50 dBm, per: 1 MHz}
      4500-4900:     {from: 4500 MHz,   to: 4900 MHz,   limit: -50 dBm, per: 1 MHz}
    additional:  # beside the table
      note 3: {bands: [n28],     from: 470 MHz,    to: 710 MHz,    limit: -26.2 dBm, per: 6 MHz, notes: [R7]}
    exceptions:  # in place of the table
      note 4: {bands: [n26],     from: 799 MHz,    to: 803 MHz,    limit: -40 dBm,   per: 1 MHz, notes: [R7]}
      note 5: {bands: [n26, n8], from: 860 MHz,    to: 890 MHz,    limit: -40 dBm,   per: 1 MHz, notes: [R7]}
      note 6: {bands: [n74],     from: 1475.9 MHz, to: 1510.9 MHz, limit: -35 dBm,   per: 1 MHz, notes: [R7]}
    harmonics:   # in place of the table, where a harmonic meets one of these ranges
      note 7:
        bands: [n28, n26, n8, n3, n1]
        orders: [2, 3, 4, 5]
        widened_by: 1 MHz
        ranges:
          - {from: 1475.9 MHz, to: 1510.9 MHz}
          - {from: 1805 MHz,   to: 1880 MHz}
          - {from: 2110 MHz,   to: 2170 MHz}
          - {from: 3400 MHz,   to: 4100 MHz}
          - {from: 4500 MHz,   to: 4900 MHz}
        limit: -30 dBm
        per: 1 MHz
        notes: [R10]

  power:  # 空中線電力: from the Radio Equipment Regulations, not from the notice
    clause: Article 14
    above: 87 %
    below: 79 %
    max_rated: 200 mW

  frequency:  # 周波数の許容偏差: 3GPP's value, in place of that of the Regulations
    clause: TS 38.101-1
    tolerance: 0.1 ppm
    notes: [R11]

  carrier_off:  # 搬送波を送信していないときの電力: from the Regulations, Article 49-6-13(1)(iii)ホ
    clause: Article 49-6-13
    notes: [R13]
    rows:
      BW 5:  {bandwidth: 5 MHz,  limit: -48.5 dBm, per: 4.515 MHz}
      BW 10: {bandwidth: 10 MHz, limit: -48.5 dBm, per: 9.375 MHz}
      BW 15: {bandwidth: 15 MHz, limit: -48.5 dBm, per: 14.235 MHz}
      BW 20: {bandwidth: 20 MHz, limit: -48.5 dBm, per: 19.095 MHz}

  receiver:  # 副次的に発する電波等の限度: from the Radio Equipment Regulations, Article 24(4) to (7)
    clause: Article 24
    notes: [R8, R12]
    general:
      from 30 MHz: {from: 30 MHz,   under: 1000 MHz,  limit: -57 dBm, per: 100 kHz}
      from 1 GHz:  {from: 1000 MHz, under: 12.75 GHz, limit: -47 dBm, per: 1 MHz}

frame:  # 3 フレーム長
  clause: "3"
  frame: 10 ms
  subframe: 1 ms
  slots: [1 ms, 0.5 ms, 0.25 ms]

obw:  # 占有周波数帯幅: from the Radio Equipment Regulations, not from the notice
  clause: Table 2
  share: 99 %

notes:  # E: a repair of the damaged scan of the draft. R: a reading, where the text leaves room.
  E1:
    text: >-
      In a gap of 15 to under 20 MHz, the channel at 7.5 MHz is judged against both carriers
      together, as in 3GPP TS 38.104. The scan cites only note 4 (one carrier) for such a gap,
      which would be 3 dB stricter with equal carriers.
    text_ja: 間隔周波数が15 MHz以上20 MHz未満の場合、離調周波数7.5 MHzにおける基準電力は、3GPP TS 38.104と同じく両搬送波の電力の和とします。スキャンした原文ではこの行に注4（一方の搬送波の電力）のみが付されており、それに従うと、両搬送波の電力が等しい場合は3 dB厳しくなります。
  E2:
    text: >-
      The scan lacks rows of the mobile's mask for 15 and 20 MHz channels. They are filled in with
      the mask of 3GPP TS 38.101-1 plus 1.5 dB, which every legible row equals.
    text_ja: スキャンした原文では、陸上移動局の帯域外領域における不要発射の表のうち、チャネル間隔15 MHz及び20 MHzの行に欠落があります。判読できる行と同じく、3GPP TS 38.101-1の値に1.5 dBを加えた値で補っています。
  E3:
    text: >-
      Spurious emissions are judged up to 12.75 GHz, as in 3GPP. The scan shows 1.75 GHz and
      1.275 GHz, both below ranges that the same rows except.
    text_ja: スプリアス領域の上限周波数は、3GPPと同じく12.75 GHzとします。スキャンした原文の1.75 GHz及び1.275 GHzは、同じ行で除外されている周波数帯よりも低いため、文字の読み取り誤りと判断しました。
  E4:
    text: >-
      A mobile's general limit above 1 GHz is −30 dBm in 1 MHz, as in 3GPP. The scan shows
      −50 dBm, but the row excepts other ranges in order to give them that very limit.
    text_ja: 陸上移動局の1 GHz以上における許容値は、別に定めのある周波数帯を除き、3GPPと同じく−30 dBm/MHzとします。スキャンした原文では−50 dBmですが、それでは−50 dBmの周波数帯を別に定める意味がないため、文字の読み取り誤りと判断しました。
  R1:
    text: >-
      Note 4 of clause 1.2 lifts the −35.2 dBc channel only inside the gap. Outside the carriers it
      still applies, which is the stricter reading.
    text_ja: 1.2項の注4による−35.2 dBcの規定の適用除外は、搬送波の間に限ります。搬送波の外側では、この規定を適用します（厳しい側の解釈）。
  R2:
    text: >-
      An interferer is placed in a gap only where all of it fits, as in 3GPP TS 38.104, 6.7.
    text_ja: 搬送波の間では、3GPP TS 38.104の6.7節と同じく、妨害波の帯域全体が収まる位置に限って妨害波を加えます。
  R3:
    text: >-
      The interferer's own 5 MHz is not judged, since the limits are on its products. A measurement
      band that touches it is skipped. An ACLR channel is judged on the rest of its width, and does
      not apply if that is under 1 MHz.
    text_ja: 許容値は相互変調波に対するものであるため、妨害波自体の帯域（5 MHz）は判定の対象外とし、これと重なる測定帯域を除外します。隣接チャネル漏えい電力は残りの帯域で判定し、残りが1 MHz未満の場合は適用外とします。
  R4:
    text: >-
      Where two carriers' limits are added in a gap, the far one is first scaled to the near one's
      bandwidth, as in 3GPP TS 38.104, 6.6.4. Above 1 GHz it counts as −23 dBm in 100 kHz from
      Δf 10.05 MHz. It is added in a gap of 20 MHz or more too, where the notice can also be read
      as giving the near carrier's limit alone.
    text_ja: 搬送波の間で許容値の総和を求める際は、3GPP TS 38.104の6.6.4節と同じく、遠い側の搬送波の許容値を近い側の測定帯域幅に換算します。1 GHzを超える周波数帯では、遠い側の搬送波からのΔfが10.05 MHz以上の場合、その換算値は−23 dBm/100 kHzです。間隔周波数が20 MHz以上の場合、告示は近い側の許容値のみを適用するとも読めますが、この場合も総和を適用します。
  R5:
    text: >-
      Where two masks overlap between a mobile's carriers, the notice allows either. The one with
      the higher power density is used, as in 3GPP TS 38.101-1, 6.5A.2.2.2.
    text_ja: 陸上移動局の搬送波の間で測定帯域が重複する場合、告示はいずれかの搬送波の許容値を適用するとしています。3GPP TS 38.101-1の6.5A.2.2.2節と同じく、電力密度に換算して高い方（緩い方）の許容値を適用します。
  R6:
    bands: [n3]
    text: >-
      For a base station in 1805–1880 MHz, the −41 dBm row starts at 1890 MHz, because note 1 of
      clause 5.1 covers the whole table. 3GPP applies it from 1884.5 MHz, so a pass here does not
      show that 3GPP's limit is met in 1884.5–1890 MHz.
    text_ja: 5.1項の注1は表全体に及ぶため、1805～1880 MHzの基地局では、−41 dBmの規定を1890 MHzから適用します。3GPPでは1884.5 MHzから適用されるため、本試験に合格しても、1884.5～1890 MHzで3GPPの許容値を満たすとは限りません。
  R7:
    text: >-
      Notes 3 to 6 of clause 5.2 are applied over their whole range, even inside the out-of-band
      domain. Note 1 restricts only the table, and this is the stricter reading.
    text_ja: 5.2項の注3から注6までは、帯域外領域に入る部分を含め、それぞれの周波数帯の全体に適用します。注1が適用範囲を限定しているのは、表の許容値のみであるためです（厳しい側の解釈）。
  R8:
    text: >-
      A spurious row is judged on measurement bands that lie wholly inside its range, as in 3GPP
      TS 38.101-1, 6.5.3. A tone counts in full anywhere in the range, even at its edge.
    text_ja: スプリアス領域の各規定は、3GPP TS 38.101-1の6.5.3節と同じく、その周波数帯に全体が収まる測定帯域で判定します。周波数帯内の線スペクトルは、周波数帯の端にあっても全電力を算入します。
  R9:
    text: >-
      The notice gives only the widths of channels, so their filters are rectangular, and carrier
      power is taken over the channel bandwidth. A plan may ask for 3GPP's root-raised-cosine
      weighting (roll-off 0.22) on a mobile's 3.84 MHz channels.
    text_ja: 告示は周波数幅のみを定めているため、測定フィルタは矩形とし、搬送波の電力はチャネル間隔に等しい帯域幅で求めます。陸上移動局の周波数幅3.84 MHzの規定には、試験計画の設定により、3GPPのルートレイズドコサインフィルタ（ロールオフ率0.22）を使用できます。
  R10:
    text: >-
      Note 7 of clause 5.2 relaxes the limit only where the widened harmonic overlaps a protected
      band. It can also be read as relaxing that whole band, so this is the stricter reading.
    text_ja: 5.2項の注7による許容値の緩和は、両側を広げた高調波の周波数範囲が保護対象の周波数帯と重なる部分に限ります。「当該周波数帯」は、その周波数帯の全体とも読めます（厳しい側の解釈）。
  R11:
    text: >-
      The legal frequency tolerance is in Table 1 of the Radio Equipment Regulations, which was not
      available. The shipped standard uses the core values of 3GPP in its place (TS 38.104, 6.5.1.2
      and TS 38.101-1, 6.4.1). They are believed to be stricter. Check them against that table.
    text_ja: 周波数の許容偏差を定める無線設備規則別表第一号は参照できていません。同梱の規格ファイルでは、代わりに3GPPのコア規定値（TS 38.104の6.5.1.2節及びTS 38.101-1の6.4.1節）を用います。同表より厳しい値と考えられますが、同表と照合してください。
  R12:
    text: >-
      Article 24 does not say what state the transmitter is in, or whether antenna ports are summed.
      Receiver emissions are measured at each port alone, with the transmitter configured and off.
      The receiver must stay on in that state, which the bench cannot check.
    text_ja: 無線設備規則第24条は、送信装置の状態及び空中線端子ごとの値を合算するかどうかを定めていません。副次的に発する電波は、送信装置を設定した上で送信を停止し、空中線端子ごとに測定します。この状態で受信装置が動作している必要がありますが、測定系ではこれを確認できません。
  R13:
    text: >-
      Article 49-6-13 does not say where in the transmit band the power with no carrier is measured.
      The measurement band slides over the whole transmit band, which is the stricter reading.
    text_ja: 無線設備規則第49条の6の13は、搬送波を送信していないときの電力を送信帯域のどの位置で測定するかを定めていません。測定帯域を送信帯域の全体にわたって移動させて判定します（厳しい側の解釈）。
