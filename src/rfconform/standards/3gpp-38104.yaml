# 3GPP TS 38.104 V19.4.0: a conducted FR1 base station (type 1-C), with channels of 5 to 100 MHz.
#
# These are core requirements, with no test tolerance. They hold at each antenna connector.
# `per` is the measurement bandwidth. `when` names what the plan must declare for a row to apply.
# `notes` names the entries at the end of this file.

name: 3gpp-38104
title: 3GPP TS 38.104
edition: >-
  3GPP TS 38.104 V19.4.0 (2026-03), for a conducted FR1 base station of type 1-C. The measurements
  do not claim to follow the test methods of TS 38.141-1.
edition_ja: 3GPP TS 38.104 V19.4.0（2026-03）のFR1基地局タイプ1-C（伝導試験）。本測定は、TS 38.141-1の試験方法への準拠を保証するものではありません。
caution: >-
  The limits are the core requirements of TS 38.104, with no test tolerance, so a station can fail
  here and still meet TS 38.141-1. Not tested: EVM, OFF power, transients, time alignment, dynamic
  range, the receiver's performance, and the emissions of a connector that only receives.
caution_ja: 許容値はTS 38.104のコア規定値であり、試験許容差を含みません。このため、本試験で不合格でもTS 38.141-1に適合する場合があります。EVM、送信OFF時電力、過渡期間、時間アライメント、ダイナミックレンジ、受信性能及び受信専用端子の副次発射は試験していません。

test_sets:
  default: [aclr, oob, spurious, intermod, power, obw, frequency, receiver]

declarations:
  class:       {one_of: [wide_area, medium_range, local_area]}
  category:    {one_of: [A, B1, B2]}  # B1 and B2 are category B, options 1 and 2
  environment: {one_of: [normal, extreme], default: normal}
  regional:    {any_of: [PHS, public_safety, Japan, n77_3450_3550, adjacent_band]}
  coexistence: &systems
    any_of: [GSM850, GSM900, DCS1800, PCS1900, n1, n2, n3, n5, n7, n8, n12, n13, n14, n18, n20, n25,
             n26, n28, n38, n40, n41, n66, n71, n74, n77, n78, n79]
  colocation: *systems

bandwidths: [5 MHz, 7 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 35 MHz, 40 MHz, 45 MHz, 50 MHz,
             60 MHz, 70 MHz, 80 MHz, 90 MHz, 100 MHz]

# Tables 5.2-1, 5.3.5-1 and 6.6.1-1. `base` is the downlink and `mobile` the uplink.
# Spurious emissions end at 12.75 GHz, or at 5 times the top of a band that is over 2.55 GHz.
bands:
  n1:
    base:        {from: 2110 MHz, to: 2170 MHz}
    mobile:      {from: 1920 MHz, to: 1980 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 40 MHz, 45 MHz, 50 MHz]
    spurious_to: 12.75 GHz
  n2:
    base:        {from: 1930 MHz, to: 1990 MHz}
    mobile:      {from: 1850 MHz, to: 1910 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 35 MHz, 40 MHz]
    spurious_to: 12.75 GHz
  n3:
    base:        {from: 1805 MHz, to: 1880 MHz}
    mobile:      {from: 1710 MHz, to: 1785 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 35 MHz, 40 MHz, 45 MHz, 50 MHz]
    spurious_to: 12.75 GHz
  n5:
    base:        {from: 869 MHz, to: 894 MHz}
    mobile:      {from: 824 MHz, to: 849 MHz}
    bandwidths:  [5 MHz, 7 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz]
    spurious_to: 12.75 GHz
  n7:
    base:        {from: 2620 MHz, to: 2690 MHz}
    mobile:      {from: 2500 MHz, to: 2570 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 35 MHz, 40 MHz, 50 MHz]
    spurious_to: 13.45 GHz
  n8:
    base:        {from: 925 MHz, to: 960 MHz}
    mobile:      {from: 880 MHz, to: 915 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 35 MHz]
    spurious_to: 12.75 GHz
  n12:
    base:        {from: 729 MHz, to: 746 MHz}
    mobile:      {from: 699 MHz, to: 716 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz]
    spurious_to: 12.75 GHz
  n13:
    base:        {from: 746 MHz, to: 756 MHz}
    mobile:      {from: 777 MHz, to: 787 MHz}
    bandwidths:  [5 MHz, 10 MHz]
    spurious_to: 12.75 GHz
  n14:
    base:        {from: 758 MHz, to: 768 MHz}
    mobile:      {from: 788 MHz, to: 798 MHz}
    bandwidths:  [5 MHz, 10 MHz]
    spurious_to: 12.75 GHz
  n18:
    base:        {from: 860 MHz, to: 875 MHz}
    mobile:      {from: 815 MHz, to: 830 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz]
    spurious_to: 12.75 GHz
  n20:
    base:        {from: 791 MHz, to: 821 MHz}
    mobile:      {from: 832 MHz, to: 862 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz, 20 MHz]
    spurious_to: 12.75 GHz
  n25:
    base:        {from: 1930 MHz, to: 1995 MHz}
    mobile:      {from: 1850 MHz, to: 1915 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 35 MHz, 40 MHz, 45 MHz]
    spurious_to: 12.75 GHz
  n26:
    base:        {from: 859 MHz, to: 894 MHz}
    mobile:      {from: 814 MHz, to: 849 MHz}
    bandwidths:  [5 MHz, 7 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz]
    spurious_to: 12.75 GHz
  n28:
    base:        {from: 758 MHz, to: 803 MHz}
    mobile:      {from: 703 MHz, to: 748 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 40 MHz]
    spurious_to: 12.75 GHz
  n66:
    base:        {from: 2110 MHz, to: 2200 MHz}
    mobile:      {from: 1710 MHz, to: 1780 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 35 MHz, 40 MHz, 45 MHz]
    spurious_to: 12.75 GHz
  n71:
    base:        {from: 617 MHz, to: 652 MHz}
    mobile:      {from: 663 MHz, to: 698 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 35 MHz]
    spurious_to: 12.75 GHz
  n74:
    base:        {from: 1475 MHz, to: 1518 MHz}
    mobile:      {from: 1427 MHz, to: 1470 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz, 20 MHz]
    spurious_to: 12.75 GHz
  n38:  # TDD
    base:        {from: 2570 MHz, to: 2620 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 40 MHz]
    spurious_to: 13.1 GHz
  n40:  # TDD
    base:        {from: 2300 MHz, to: 2400 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 40 MHz, 50 MHz, 60 MHz, 70 MHz, 80 MHz, 90 MHz, 100 MHz]
    spurious_to: 12.75 GHz
  n41:  # TDD
    base:        {from: 2496 MHz, to: 2690 MHz}
    bandwidths:  [5 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 35 MHz, 40 MHz, 45 MHz, 50 MHz, 60 MHz, 70 MHz, 80 MHz, 90 MHz, 100 MHz]
    spurious_to: 13.45 GHz
    raster: 30 kHz
  n77:  # TDD
    base:        {from: 3300 MHz, to: 4200 MHz}
    bandwidths:  [10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 40 MHz, 50 MHz, 60 MHz, 70 MHz, 80 MHz, 90 MHz, 100 MHz]
    spurious_to: 21 GHz
    spurious_beyond_band: 40 MHz
    raster: 30 kHz
  n78:  # TDD
    base:        {from: 3300 MHz, to: 3800 MHz}
    bandwidths:  [10 MHz, 15 MHz, 20 MHz, 25 MHz, 30 MHz, 40 MHz, 50 MHz, 60 MHz, 70 MHz, 80 MHz, 90 MHz, 100 MHz]
    spurious_to: 19 GHz
    spurious_beyond_band: 40 MHz
    raster: 30 kHz
  n79:  # TDD
    base:        {from: 4400 MHz, to: 5000 MHz}
    bandwidths:  [10 MHz, 20 MHz, 30 MHz, 40 MHz, 50 MHz, 60 MHz, 70 MHz, 80 MHz, 90 MHz, 100 MHz]
    spurious_to: 25 GHz
    spurious_beyond_band: 40 MHz
    raster: 30 kHz

base:

  spurious_beyond_band: 10 MHz  # Δf_OBUE, unless the band has its own

  aclr:
    clause: 6.6.3.2
    limit: -45 dBc
    absolute_per: 1 MHz
    notes: [E4, R1, R2]
    variants:  # tables 6.6.3.2-2 and -3a
      wide area A:  {when: {class: wide_area, category: A},        absolute: -13 dBm}
      wide area B:  {when: {class: wide_area, category: [B1, B2]}, absolute: -15 dBm}
      medium range: {when: {class: medium_range},                  absolute: -25 dBm}
      local area:   {when: {class: local_area},                    absolute: -32 dBm}
    rows:  # at BW and 2 BW from the outermost carrier's centre, over BW_Config
      BW 5 at 5:     {bandwidth: 5 MHz,   offset: 5 MHz,   width: 4.5 MHz}
      BW 5 at 10:    {bandwidth: 5 MHz,   offset: 10 MHz,  width: 4.5 MHz}
      BW 7 at 7:     {bandwidth: 7 MHz,   offset: 7 MHz,   width: 6.3 MHz}
      BW 7 at 14:    {bandwidth: 7 MHz,   offset: 14 MHz,  width: 6.3 MHz}
      BW 10 at 10:   {bandwidth: 10 MHz,  offset: 10 MHz,  width: 9.36 MHz}
      BW 10 at 20:   {bandwidth: 10 MHz,  offset: 20 MHz,  width: 9.36 MHz}
      BW 15 at 15:   {bandwidth: 15 MHz,  offset: 15 MHz,  width: 14.22 MHz}
      BW 15 at 30:   {bandwidth: 15 MHz,  offset: 30 MHz,  width: 14.22 MHz}
      BW 20 at 20:   {bandwidth: 20 MHz,  offset: 20 MHz,  width: 19.08 MHz}
      BW 20 at 40:   {bandwidth: 20 MHz,  offset: 40 MHz,  width: 19.08 MHz}
      BW 25 at 25:   {bandwidth: 25 MHz,  offset: 25 MHz,  width: 23.94 MHz}
      BW 25 at 50:   {bandwidth: 25 MHz,  offset: 50 MHz,  width: 23.94 MHz}
      BW 30 at 30:   {bandwidth: 30 MHz,  offset: 30 MHz,  width: 28.8 MHz}
      BW 30 at 60:   {bandwidth: 30 MHz,  offset: 60 MHz,  width: 28.8 MHz}
      BW 35 at 35:   {bandwidth: 35 MHz,  offset: 35 MHz,  width: 33.84 MHz}
      BW 35 at 70:   {bandwidth: 35 MHz,  offset: 70 MHz,  width: 33.84 MHz}
      BW 40 at 40:   {bandwidth: 40 MHz,  offset: 40 MHz,  width: 38.88 MHz}
      BW 40 at 80:   {bandwidth: 40 MHz,  offset: 80 MHz,  width: 38.88 MHz}
      BW 45 at 45:   {bandwidth: 45 MHz,  offset: 45 MHz,  width: 43.56 MHz}
      BW 45 at 90:   {bandwidth: 45 MHz,  offset: 90 MHz,  width: 43.56 MHz}
      BW 50 at 50:   {bandwidth: 50 MHz,  offset: 50 MHz,  width: 48.6 MHz}
      BW 50 at 100:  {bandwidth: 50 MHz,  offset: 100 MHz, width: 48.6 MHz}
      BW 60 at 60:   {bandwidth: 60 MHz,  offset: 60 MHz,  width: 58.32 MHz}
      BW 60 at 120:  {bandwidth: 60 MHz,  offset: 120 MHz, width: 58.32 MHz}
      BW 70 at 70:   {bandwidth: 70 MHz,  offset: 70 MHz,  width: 68.04 MHz}
      BW 70 at 140:  {bandwidth: 70 MHz,  offset: 140 MHz, width: 68.04 MHz}
      BW 80 at 80:   {bandwidth: 80 MHz,  offset: 80 MHz,  width: 78.12 MHz}
      BW 80 at 160:  {bandwidth: 80 MHz,  offset: 160 MHz, width: 78.12 MHz}
      BW 90 at 90:   {bandwidth: 90 MHz,  offset: 90 MHz,  width: 88.2 MHz}
      BW 90 at 180:  {bandwidth: 90 MHz,  offset: 180 MHz, width: 88.2 MHz}
      BW 100 at 100: {bandwidth: 100 MHz, offset: 100 MHz, width: 98.28 MHz}
      BW 100 at 200: {bandwidth: 100 MHz, offset: 200 MHz, width: 98.28 MHz}
      # In a band that E-UTRA or UTRA also has
      E-UTRA at 2.5: {offset: 2.5 MHz, from_edge: true, width: 4.5 MHz, except_bands: [n77, n78, n79]}
      E-UTRA at 7.5: {offset: 7.5 MHz, from_edge: true, width: 4.5 MHz, except_bands: [n77, n78, n79]}

    # Tables 6.6.3.2-2a and -3. Offsets are from the gap's edge. `sum` is CACLR, and `own` is ACLR.
    gap_rows:
      narrow-narrow CACLR at 2.5: {carrier: {to: 20 MHz},   other: {to: 20 MHz},   gap: {from: 5 MHz, under: 15 MHz},  offset: 2.5 MHz, width: 4.5 MHz,   reference: sum}
      narrow-narrow ACLR at 2.5:  {carrier: {to: 20 MHz},   other: {to: 20 MHz},   gap: {from: 15 MHz},                offset: 2.5 MHz, width: 4.5 MHz,   reference: own}
      narrow-narrow CACLR at 7.5: {carrier: {to: 20 MHz},   other: {to: 20 MHz},   gap: {over: 10 MHz, under: 20 MHz}, offset: 7.5 MHz, width: 4.5 MHz,   reference: sum}
      narrow-narrow ACLR at 7.5:  {carrier: {to: 20 MHz},   other: {to: 20 MHz},   gap: {from: 20 MHz},                offset: 7.5 MHz, width: 4.5 MHz,   reference: own}
      narrow-wide CACLR at 2.5:   {carrier: {to: 20 MHz},   other: {from: 25 MHz}, gap: {from: 5 MHz, under: 45 MHz},  offset: 2.5 MHz, width: 4.5 MHz,   reference: sum}
      narrow-wide ACLR at 2.5:    {carrier: {to: 20 MHz},   other: {from: 25 MHz}, gap: {from: 45 MHz},                offset: 2.5 MHz, width: 4.5 MHz,   reference: own}
      narrow-wide CACLR at 7.5:   {carrier: {to: 20 MHz},   other: {from: 25 MHz}, gap: {from: 10 MHz, under: 50 MHz}, offset: 7.5 MHz, width: 4.5 MHz,   reference: sum}
      narrow-wide ACLR at 7.5:    {carrier: {to: 20 MHz},   other: {from: 25 MHz}, gap: {from: 50 MHz},                offset: 7.5 MHz, width: 4.5 MHz,   reference: own}
      wide-narrow CACLR at 10:    {carrier: {from: 25 MHz}, other: {to: 20 MHz},   gap: {from: 20 MHz, under: 30 MHz}, offset: 10 MHz,  width: 19.08 MHz, reference: sum}
      wide-narrow ACLR at 10:     {carrier: {from: 25 MHz}, other: {to: 20 MHz},   gap: {from: 30 MHz},                offset: 10 MHz,  width: 19.08 MHz, reference: own}
      wide-narrow CACLR at 30:    {carrier: {from: 25 MHz}, other: {to: 20 MHz},   gap: {from: 40 MHz, under: 50 MHz}, offset: 30 MHz,  width: 19.08 MHz, reference: sum}
      wide-narrow ACLR at 30:     {carrier: {from: 25 MHz}, other: {to: 20 MHz},   gap: {from: 50 MHz},                offset: 30 MHz,  width: 19.08 MHz, reference: own}
      wide-wide CACLR at 10:      {carrier: {from: 25 MHz}, other: {from: 25 MHz}, gap: {from: 20 MHz, under: 60 MHz}, offset: 10 MHz,  width: 19.08 MHz, reference: sum}
      wide-wide ACLR at 10:       {carrier: {from: 25 MHz}, other: {from: 25 MHz}, gap: {from: 60 MHz},                offset: 10 MHz,  width: 19.08 MHz, reference: own}
      wide-wide CACLR at 30:      {carrier: {from: 25 MHz}, other: {from: 25 MHz}, gap: {over: 40 MHz, under: 80 MHz}, offset: 30 MHz,  width: 19.08 MHz, reference: sum}
      wide-wide ACLR at 30:       {carrier: {from: 25 MHz}, other: {from: 25 MHz}, gap: {from: 80 MHz},                offset: 30 MHz,  width: 19.08 MHz, reference: own}

  # Operating band unwanted emissions. `under_rated` and `rated` go by the carrier at that edge.
  # A wide area station has only the masks that list its band.
  oob:
    clause: 6.6.4.2
    offset_to: center
    added_within: 10 MHz
    rows:
      # Table 6.6.4.2.1-1: wide area, category A, below 1 GHz
      A low 0.05:    {when: &A {class: wide_area, category: A}, bands: &A_low [n5, n8, n12, n13, n14, n18, n26, n28, n71],
                                                from: 0.05 MHz, under: 5.05 MHz,  limit: -7 dBm,  per: 100 kHz, falls_per_mhz: 1.4 dB, notes: [E1]}
      A low 5.05:    {when: *A, bands: *A_low,  from: 5.05 MHz, under: 10.05 MHz, limit: -14 dBm, per: 100 kHz}
      A low 10.05:   {when: *A, bands: *A_low,  from: 10.05 MHz,                  limit: -13 dBm, per: 100 kHz}

      # Table 6.6.4.2.1-2: wide area, category A, above 1 GHz
      A high 0.05:   {when: *A, bands: &A_high [n1, n2, n3, n7, n25, n38, n40, n41, n66, n74, n77, n78, n79],
                                                from: 0.05 MHz, under: 5.05 MHz,  limit: -7 dBm,  per: 100 kHz, falls_per_mhz: 1.4 dB, notes: [E2]}
      A high 5.05:   {when: *A, bands: *A_high, from: 5.05 MHz, under: 10.05 MHz, limit: -14 dBm, per: 100 kHz}
      A high 10.5:   {when: *A, bands: *A_high, from: 10.5 MHz,                   limit: -13 dBm, per: 1 MHz}

      # Table 6.6.4.2.2.1-1: wide area, category B option 1, below 1 GHz
      B1 low 0.05:   {when: &B1 {class: wide_area, category: B1}, bands: &B1_low [n5, n8, n12, n20, n26, n28, n71],
                                                  from: 0.05 MHz, under: 5.05 MHz,  limit: -7 dBm,  per: 100 kHz, falls_per_mhz: 1.4 dB, notes: [E1]}
      B1 low 5.05:   {when: *B1, bands: *B1_low,  from: 5.05 MHz, under: 10.05 MHz, limit: -14 dBm, per: 100 kHz}
      B1 low 10.05:  {when: *B1, bands: *B1_low,  from: 10.05 MHz,                  limit: -16 dBm, per: 100 kHz}

      # Table 6.6.4.2.2.1-2: wide area, category B option 1, above 1 GHz
      B1 high 0.05:  {when: *B1, bands: &B1_high [n1, n2, n3, n7, n25, n38, n40, n41, n66, n77, n78, n79],
                                                  from: 0.05 MHz, under: 5.05 MHz,  limit: -7 dBm,  per: 100 kHz, falls_per_mhz: 1.4 dB, notes: [E2]}
      B1 high 5.05:  {when: *B1, bands: *B1_high, from: 5.05 MHz, under: 10.05 MHz, limit: -14 dBm, per: 100 kHz}
      B1 high 10.5:  {when: *B1, bands: *B1_high, from: 10.5 MHz,                   limit: -15 dBm, per: 1 MHz}

      # Table 6.6.4.2.2.2-1: wide area, category B option 2
      B2 0.015:      {when: &B2 {class: wide_area, category: B2}, bands: &B2_bands [n1, n3, n7, n8, n38],
                                                   from: 0.015 MHz, under: 0.215 MHz, limit: -14 dBm, per: 30 kHz}
      B2 0.215:      {when: *B2, bands: *B2_bands, from: 0.215 MHz, under: 1.015 MHz, limit: -14 dBm, per: 30 kHz, falls_per_mhz: 15 dB, notes: [E3]}
      B2 1.015:      {when: *B2, bands: *B2_bands, from: 1.015 MHz, under: 1.5 MHz,   limit: -26 dBm, per: 30 kHz}
      B2 1.5:        {when: *B2, bands: *B2_bands, from: 1.5 MHz,   under: 10.5 MHz,  limit: -13 dBm, per: 1 MHz}
      B2 10.5:       {when: *B2, bands: *B2_bands, from: 10.5 MHz,                    limit: -15 dBm, per: 1 MHz}

      # Table 6.6.4.2.3-1: medium range, over 31 dBm. Of `under_rated` and `limit`, the lower holds.
      # The table ends at 38 dBm. A higher rating fails clause 6.2, and gets no laxer mask than that.
      medium over 31 0.05:  {when: {class: medium_range}, rated: {over: 31 dBm}, from: 0.05 MHz, under: 5.05 MHz,  limit: -15 dBm, under_rated: 53 dB, per: 100 kHz, falls_per_mhz: 1.4 dB, notes: [E1]}
      medium over 31 5.05:  {when: {class: medium_range}, rated: {over: 31 dBm}, from: 5.05 MHz, under: 10.05 MHz, limit: -22 dBm, under_rated: 60 dB, per: 100 kHz}
      medium over 31 10.05: {when: {class: medium_range}, rated: {over: 31 dBm}, from: 10.05 MHz,                  limit: -25 dBm, under_rated: 60 dB, per: 100 kHz}

      # Table 6.6.4.2.3-2: medium range, up to 31 dBm
      medium to 31 0.05:    {when: {class: medium_range}, rated: {to: 31 dBm},   from: 0.05 MHz, under: 5.05 MHz,  limit: -22 dBm, per: 100 kHz, falls_per_mhz: 1.4 dB, notes: [E1]}
      medium to 31 5.05:    {when: {class: medium_range}, rated: {to: 31 dBm},   from: 5.05 MHz, under: 10.05 MHz, limit: -29 dBm, per: 100 kHz}
      medium to 31 10.05:   {when: {class: medium_range}, rated: {to: 31 dBm},   from: 10.05 MHz,                  limit: -29 dBm, per: 100 kHz}

      # Table 6.6.4.2.4-1: local area
      local 0.05:  {when: {class: local_area}, from: 0.05 MHz, under: 5.05 MHz,  limit: -30 dBm, per: 100 kHz, falls_per_mhz: 1.4 dB, notes: [E1]}
      local 5.05:  {when: {class: local_area}, from: 5.05 MHz, under: 10.05 MHz, limit: -37 dBm, per: 100 kHz}
      local 10.05: {when: {class: local_area}, from: 10.05 MHz,                  limit: -37 dBm, per: 100 kHz}

  spurious:
    clause: 6.6.5.2.1
    notes: [R4, R8]
    general:  # tables 6.6.5.2.1-1 and -2. The last row ends at the band's `spurious_to`
      A from 9 kHz:   {when: {category: A},        from: 9 kHz,   under: 150 kHz, limit: -13 dBm, per: 1 kHz}
      A from 150 kHz: {when: {category: A},        from: 150 kHz, under: 30 MHz,  limit: -13 dBm, per: 10 kHz}
      A from 30 MHz:  {when: {category: A},        from: 30 MHz,  under: 1 GHz,   limit: -13 dBm, per: 100 kHz}
      A from 1 GHz:   {when: {category: A},        from: 1 GHz,   to: 26 GHz,     limit: -13 dBm, per: 1 MHz}
      B from 9 kHz:   {when: {category: [B1, B2]}, from: 9 kHz,   under: 150 kHz, limit: -36 dBm, per: 1 kHz}
      B from 150 kHz: {when: {category: [B1, B2]}, from: 150 kHz, under: 30 MHz,  limit: -36 dBm, per: 10 kHz}
      B from 30 MHz:  {when: {category: [B1, B2]}, from: 30 MHz,  under: 1 GHz,   limit: -36 dBm, per: 100 kHz}
      B from 1 GHz:   {when: {category: [B1, B2]}, from: 1 GHz,   to: 26 GHz,     limit: -30 dBm, per: 1 MHz}

    protected_bands:
      # The station's own receiver, in FDD
      own uplink, wide area:    {clause: 6.6.5.2.2, link: uplink, when: {class: wide_area},    limit: -96 dBm, per: 100 kHz, notes: [R5]}
      own uplink, medium range: {clause: 6.6.5.2.2, link: uplink, when: {class: medium_range}, limit: -91 dBm, per: 100 kHz, notes: [R5]}
      own uplink, local area:   {clause: 6.6.5.2.2, link: uplink, when: {class: local_area},   limit: -88 dBm, per: 100 kHz, notes: [R5]}

      # Table 6.6.5.2.3-1: co-existence with UTRA, E-UTRA or NR in each band that the plan lists
      co-existence, downlink: {clause: 6.6.5.2.3, of: coexistence, link: downlink, limit: -52 dBm, per: 1 MHz, from_band_edge_in: [n28], notes: [R6]}
      co-existence, uplink:   {clause: 6.6.5.2.3, of: coexistence, link: uplink,   limit: -49 dBm, per: 1 MHz, from_band_edge_in: [n28], notes: [R6]}

      # Table 6.6.5.2.4-1: co-location with the same
      co-location, wide area:    {clause: 6.6.5.2.4, of: colocation, link: receive, when: {class: wide_area},    limit: -96 dBm, per: 100 kHz, notes: [R6]}
      co-location, medium range: {clause: 6.6.5.2.4, of: colocation, link: receive, when: {class: medium_range}, limit: -91 dBm, per: 100 kHz, notes: [R6]}
      co-location, local area:   {clause: 6.6.5.2.4, of: colocation, link: receive, when: {class: local_area},   limit: -88 dBm, per: 100 kHz, notes: [R6]}

    protected:  # the same two tables, for GSM. GSM850 stands for CDMA850 too
      GSM850 downlink:  {clause: 6.6.5.2.3, when: {coexistence: GSM850},  from: 869 MHz,  to: 894 MHz,  limit: -57 dBm, per: 100 kHz, notes: [R6]}
      GSM850 uplink:    {clause: 6.6.5.2.3, when: {coexistence: GSM850},  from: 824 MHz,  to: 849 MHz,  limit: -61 dBm, per: 100 kHz, notes: [R6]}
      GSM900 downlink:  {clause: 6.6.5.2.3, when: {coexistence: GSM900},  from: 921 MHz,  to: 960 MHz,  limit: -57 dBm, per: 100 kHz, notes: [R6]}
      GSM900 uplink:    {clause: 6.6.5.2.3, when: {coexistence: GSM900},  from: 876 MHz,  to: 915 MHz,  limit: -61 dBm, per: 100 kHz, notes: [R6]}
      DCS1800 downlink: {clause: 6.6.5.2.3, when: {coexistence: DCS1800}, from: 1805 MHz, to: 1880 MHz, limit: -47 dBm, per: 100 kHz, notes: [R6]}
      DCS1800 uplink:   {clause: 6.6.5.2.3, when: {coexistence: DCS1800}, from: 1710 MHz, to: 1785 MHz, limit: -61 dBm, per: 100 kHz, notes: [R6]}
      PCS1900 downlink: {clause: 6.6.5.2.3, when: {coexistence: PCS1900}, from: 1930 MHz, to: 1990 MHz, limit: -47 dBm, per: 100 kHz, notes: [R6]}
      PCS1900 uplink:   {clause: 6.6.5.2.3, when: {coexistence: PCS1900}, from: 1850 MHz, to: 1910 MHz, limit: -61 dBm, per: 100 kHz, notes: [R6]}

      GSM850 co-location, wide area:     {clause: 6.6.5.2.4, when: {colocation: GSM850, class: wide_area},     from: 824 MHz,  to: 849 MHz,  limit: -98 dBm, per: 100 kHz, notes: [R6]}
      GSM850 co-location, medium range:  {clause: 6.6.5.2.4, when: {colocation: GSM850, class: medium_range},  from: 824 MHz,  to: 849 MHz,  limit: -91 dBm, per: 100 kHz, notes: [R6]}
      GSM850 co-location, local area:    {clause: 6.6.5.2.4, when: {colocation: GSM850, class: local_area},    from: 824 MHz,  to: 849 MHz,  limit: -70 dBm, per: 100 kHz, notes: [R6]}
      GSM900 co-location, wide area:     {clause: 6.6.5.2.4, when: {colocation: GSM900, class: wide_area},     from: 876 MHz,  to: 915 MHz,  limit: -98 dBm, per: 100 kHz, notes: [R6]}
      GSM900 co-location, medium range:  {clause: 6.6.5.2.4, when: {colocation: GSM900, class: medium_range},  from: 876 MHz,  to: 915 MHz,  limit: -91 dBm, per: 100 kHz, notes: [R6]}
      GSM900 co-location, local area:    {clause: 6.6.5.2.4, when: {colocation: GSM900, class: local_area},    from: 876 MHz,  to: 915 MHz,  limit: -70 dBm, per: 100 kHz, notes: [R6]}
      DCS1800 co-location, wide area:    {clause: 6.6.5.2.4, when: {colocation: DCS1800, class: wide_area},    from: 1710 MHz, to: 1785 MHz, limit: -98 dBm, per: 100 kHz, notes: [R6]}
      DCS1800 co-location, medium range: {clause: 6.6.5.2.4, when: {colocation: DCS1800, class: medium_range}, from: 1710 MHz, to: 1785 MHz, limit: -91 dBm, per: 100 kHz, notes: [R6]}
      DCS1800 co-location, local area:   {clause: 6.6.5.2.4, when: {colocation: DCS1800, class: local_area},   from: 1710 MHz, to: 1785 MHz, limit: -80 dBm, per: 100 kHz, notes: [R6]}
      PCS1900 co-location, wide area:    {clause: 6.6.5.2.4, when: {colocation: PCS1900, class: wide_area},    from: 1850 MHz, to: 1910 MHz, limit: -98 dBm, per: 100 kHz, notes: [R6]}
      PCS1900 co-location, medium range: {clause: 6.6.5.2.4, when: {colocation: PCS1900, class: medium_range}, from: 1850 MHz, to: 1910 MHz, limit: -91 dBm, per: 100 kHz, notes: [R6]}
      PCS1900 co-location, local area:   {clause: 6.6.5.2.4, when: {colocation: PCS1900, class: local_area},   from: 1850 MHz, to: 1910 MHz, limit: -80 dBm, per: 100 kHz, notes: [R6]}

    additional:  # regional rows, which hold inside the mask's range too
      # Table 6.6.5.2.3-2
      PHS:                       {clause: 6.6.5.2.3, when: {regional: PHS}, from: 1884.5 MHz, to: 1915.7 MHz, limit: -41 dBm, per: 300 kHz}
      # Tables 6.6.5.2.3-6 and -9
      n13 public safety, lower:  {clause: 6.6.5.2.3, when: {regional: public_safety}, bands: [n13], from: 763 MHz, to: 775 MHz, limit: -46 dBm, per: 6.25 kHz}
      n13 public safety, upper:  {clause: 6.6.5.2.3, when: {regional: public_safety}, bands: [n13], from: 793 MHz, to: 805 MHz, limit: -46 dBm, per: 6.25 kHz}
      n14 public safety, lower:  {clause: 6.6.5.2.3, when: {regional: public_safety}, bands: [n14], from: 769 MHz, to: 775 MHz, limit: -46 dBm, per: 6.25 kHz}
      n14 public safety, upper:  {clause: 6.6.5.2.3, when: {regional: public_safety}, bands: [n14], from: 799 MHz, to: 805 MHz, limit: -46 dBm, per: 6.25 kHz}
      n26 public safety:         {clause: 6.6.5.2.3, when: {regional: public_safety}, bands: [n26], from: 851 MHz, to: 859 MHz, limit: -13 dBm, per: 100 kHz, beyond_carrier: 37.5 kHz}
      # Table 6.6.5.2.3-10
      n41 in Japan:              {clause: 6.6.5.2.3, when: {regional: Japan}, bands: [n41], from: 2505 MHz, to: 2535 MHz, limit: -42 dBm, per: 1 MHz,
                                  carriers_in: {from: 2545 MHz, to: 2645 MHz}}
      # Table 6.6.5.2.3-11
      n77 below 3430:            {clause: 6.6.5.2.3, when: {regional: n77_3450_3550}, bands: [n77], from: 9 kHz,    under: 3430 MHz, limit: -40 dBm, per: 1 MHz, notes: [R7],
                                  carriers_in: &n77_part {from: 3450 MHz, to: 3550 MHz}}
      n77 3430-3440:             {clause: 6.6.5.2.3, when: {regional: n77_3450_3550}, bands: [n77], from: 3430 MHz, to: 3440 MHz,    limit: -25 dBm, per: 1 MHz, notes: [R7], carriers_in: *n77_part}
      n77 3560-3570:             {clause: 6.6.5.2.3, when: {regional: n77_3450_3550}, bands: [n77], from: 3560 MHz, to: 3570 MHz,    limit: -25 dBm, per: 1 MHz, notes: [R7], carriers_in: *n77_part}
      n77 above 3570:            {clause: 6.6.5.2.3, when: {regional: n77_3450_3550}, bands: [n77], over: 3570 MHz, to: 21 GHz,      limit: -40 dBm, per: 1 MHz, notes: [R7], carriers_in: *n77_part}

  intermod:  # clauses 6.6.3, 6.6.4 and 6.6.5 hold under this interferer
    clause: 6.7.2
    level: -30 dBc
    width: 5 MHz  # the band's narrowest channel at 15 kHz
    offsets: [2.5 MHz, 7.5 MHz, 12.5 MHz]
    inside_band: true
    least_remainder: 1 MHz
    notes: [E5, R3]
    variants:
      3 MHz:             {bands: [n26, n28],      width: 3 MHz,  offsets: [1.5 MHz, 4.5 MHz, 7.5 MHz]}
      10 MHz:            {bands: [n77, n78, n79], width: 10 MHz, offsets: [5 MHz, 15 MHz, 25 MHz]}
      adjacent band:     {when: {regional: adjacent_band}, inside_band: false}
      Japan, n26 n28:    {when: {regional: Japan}, bands: [n26, n28], width: 5 MHz,  offsets: [2.5 MHz, 7.5 MHz, 12.5 MHz], notes: [R3, R9]}
      Japan, n41:        {when: {regional: Japan}, bands: [n41],      width: 10 MHz, offsets: [5 MHz, 15 MHz, 25 MHz],      notes: [R3]}
      Japan, n79:        {when: {regional: Japan}, bands: [n79],      width: 40 MHz, offsets: [20 MHz, 60 MHz, 100 MHz],    notes: [R3]}
      Japan, n77 to n79: {when: {regional: Japan}, bands: [n77, n78, n79], inside_band: false}

  power:  # 6.2.1 and 6.2.2
    clause: "6.2"
    each_carrier: true
    tolerance: 2 dB
    variants:
      extreme:      {when: {environment: extreme}, tolerance: 2.5 dB}
      medium range: {when: {class: medium_range},  max_rated: 38 dBm}
      local area:   {when: {class: local_area},    max_rated: 24 dBm}

  frequency:
    clause: 6.5.1.2
    tolerance: 0.1 ppm
    variants:
      wide area: {when: {class: wide_area}, tolerance: 0.05 ppm}

  receiver:  # at a TDD connector while the transmitter is off
    clause: "7.6"
    exempt:
      except_bands: [n38, n40, n41, n77, n78, n79]
      because: at an FDD connector that also transmits, the spurious test of clause 6.6.5 takes its place
    notes: [R4, R8, R10]
    general:
      from 30 MHz:     {bands: [n38, n40, n41, n77, n78, n79], from: 30 MHz, under: 1 GHz, limit: -57 dBm, per: 100 kHz}
      n38 from 1 GHz:  {bands: [n38], from: 1 GHz, to: 13.1 GHz,  limit: -47 dBm, per: 1 MHz}
      n40 from 1 GHz:  {bands: [n40], from: 1 GHz, to: 12.75 GHz, limit: -47 dBm, per: 1 MHz}
      n41 from 1 GHz:  {bands: [n41], from: 1 GHz, to: 13.45 GHz, limit: -47 dBm, per: 1 MHz}
      n77 from 1 GHz:  {bands: [n77], from: 1 GHz, to: 21 GHz,    limit: -47 dBm, per: 1 MHz}
      n78 from 1 GHz:  {bands: [n78], from: 1 GHz, to: 19 GHz,    limit: -47 dBm, per: 1 MHz}
      n79 from 1 GHz:  {bands: [n79], from: 1 GHz, to: 25 GHz,    limit: -47 dBm, per: 1 MHz}
    left_out:  # the band, with Δf_OBUE on each side
      n38: {bands: [n38], from: 2560 MHz, to: 2630 MHz}
      n40: {bands: [n40], from: 2290 MHz, to: 2410 MHz}
      n41: {bands: [n41], from: 2486 MHz, to: 2700 MHz}
      n77: {bands: [n77], from: 3260 MHz, to: 4240 MHz}
      n78: {bands: [n78], from: 3260 MHz, to: 3840 MHz}
      n79: {bands: [n79], from: 4360 MHz, to: 5040 MHz}

obw:
  clause: 6.6.2
  share: 99 %

notes:  # E: a value that the copy of the text lacked. R: a reading, where the text leaves room.
  E1:
    text: >-
      The first row of this mask is an equation, which the available copy of TS 38.104 lacks. Its
      start and its slope of 1.4 dB per MHz are recalled, and no source confirms them. With them, the
      row meets the next one exactly. Check them against the specification.
    text_ja: このマスクの最初の行は数式で規定されていますが、参照したTS 38.104の写しには数式が欠けています。始点の値及び1 MHz当たり1.4 dBの傾きは記憶に基づくもので、資料では確認できていません。これらの値を用いると、次の行と正確に接続します。規格書と照合してください。
  E2:
    text: >-
      The first row of this mask is an equation, which the available copy of TS 38.104 lacks. Its
      start of −7 dBm and its slope of 1.4 dB per MHz were seen only in another program's
      transcription of ETSI TS 138 104 V16.6.0.
    text_ja: このマスクの最初の行は数式で規定されていますが、参照したTS 38.104の写しには数式が欠けています。始点の−7 dBm及び1 MHz当たり1.4 dBの傾きは、他のプログラムに転記されたETSI TS 138 104 V16.6.0の値でのみ確認しています。
  E3:
    text: >-
      The second row of the option 2 mask is an equation, which the available copy of TS 38.104
      lacks. Its slope of 15 dB per MHz is recalled, and no source confirms it. With it, the row
      meets the rows on both sides. Check it against the specification.
    text_ja: オプション2のマスクの2行目は数式で規定されていますが、参照したTS 38.104の写しには数式が欠けています。1 MHz当たり15 dBの傾きは記憶に基づくもので、資料では確認できていません。この値を用いると、前後の行と接続します。規格書と照合してください。
  E4:
    text: >-
      The 4.5 MHz channels beside the carriers apply in a band that E-UTRA or UTRA also has. That
      these are all the bands here but n77, n78 and n79 is recalled, and no source confirms it.
    text_ja: 搬送波の外側の幅4.5 MHzの隣接チャネルは、E-UTRA又はUTRAにも定義されたバンドに適用します。該当するのがn77、n78及びn79以外の全バンドであることは記憶に基づくもので、資料では確認できていません。
  E5:
    text: >-
      The interferer's offsets are an equation, which the available copy of TS 38.104 lacks. That
      they are 0.5, 1.5 and 2.5 times its width is recalled. The rows for Japan, which could be read,
      follow that rule.
    text_ja: 妨害波の離調周波数は数式で規定されていますが、参照したTS 38.104の写しには数式が欠けています。妨害波の帯域幅の0.5倍、1.5倍及び2.5倍とする値は記憶に基づくものです。判読できた日本向けの規定は、この規則と一致します。
  R1:
    text: >-
      The absolute ACLR limit must be met in every 1 MHz of the channel. It can also be read as the
      channel's mean density, so this is the stricter reading.
    text_ja: 隣接チャネル漏えい電力の絶対値規定は、チャネル内の任意の1 MHzで満たすものとします。チャネル全体の平均電力密度とも読めます（厳しい側の解釈）。
  R2:
    text: >-
      Carrier power is taken over the channel bandwidth, and not over the transmission bandwidth
      configuration. The two differ only by the power in the guard bands.
    text_ja: 搬送波の電力は、送信帯域幅構成（BW_Config）ではなくチャネル帯域幅で求めます。両者の差はガードバンド内の電力のみです。
  R3:
    text: >-
      The interferer's own band is not judged, since the limits are on its products. An ACLR channel
      is judged on what the interferer leaves of it, if that is at least 1 MHz. All other ranges are
      measured at every position, and not only where products are expected.
    text_ja: 許容値は相互変調積に対するものであるため、妨害波自身の帯域は判定しません。隣接チャネルは、妨害波を除いた残りの幅が1 MHz以上の場合に、その部分で判定します。その他の範囲は、相互変調積が予想される周波数に限らず、すべての妨害波位置で測定します。
  R4:
    text: >-
      A spurious row is judged on measurement bands that lie wholly inside its range. A tone counts
      in full anywhere in the range, even at its edge.
    text_ja: スプリアス領域の各規定は、その周波数帯に全体が収まる測定帯域で判定します。周波数帯内の線スペクトルは、周波数帯の端にあっても全電力を算入します。
  R5:
    text: >-
      The station's receiver is protected over the whole uplink band, outside the range of the mask.
      Where a region allocates only a part of the band, the specification asks only for that part.
    text_ja: 自局受信帯域の保護は、マスクの範囲を除く上りバンドの全体に適用します。バンドの一部のみが割り当てられる地域では、規格上はその部分のみが対象です。
  R6:
    text: >-
      Each system that the plan lists is protected over its whole range, outside the range of the
      mask. The specification's exemptions for overlapping bands and for synchronized TDD stations
      are not applied, so list only the systems that need protection.
    text_ja: 試験計画に記載した各システムの保護は、マスクの範囲を除くその周波数帯の全体に適用します。周波数が重なるバンド及び同期TDD局に関する適用除外は考慮しないため、保護が必要なシステムのみを記載してください。
  R7:
    text: >-
      The rows for 3450 to 3550 MHz hold inside the range of the mask too, since two of them lie
      wholly in it. The outer rows have no ends, so they are judged from 9 kHz to 21 GHz.
    text_ja: 3450～3550 MHzに関する規定のうち2行は全体がマスクの範囲内にあるため、これらの規定はマスクの範囲内にも適用します。外側の行は端が定められていないため、9 kHzから21 GHzまで判定します。
  R8:
    bands: [n41]
    when: {regional: Japan}
    text: >-
      For n41 in Japan, the emission limits hold for the sum over all antenna connectors, and that
      sum's rating is at most 20 W per 10 MHz. Each connector is judged alone here. With N equal
      connectors, the sum meets a limit only if each has a margin of 10 log N dB.
    text_ja: 日本のn41では、不要発射の許容値は全空中線端子の総和に適用され、定格出力の総和は10 MHz当たり20 W以下とされています。本試験では端子ごとに判定しています。同等の端子がN個ある場合、総和が許容値を満たすには、各端子に10 log N dBのマージンが必要です。
  R9:
    text: >-
      The 5 MHz interferer is that for a station in Japan with no channel under 5 MHz. A station that
      also has 3 MHz channels needs the general 3 MHz interferer.
    text_ja: 5 MHzの妨害波は、5 MHz未満のチャネル帯域幅を持たない日本の基地局に対するものです。3 MHzのチャネル帯域幅を持つ基地局には、一般規定の3 MHzの妨害波が必要です。
  R10:
    text: >-
      Receiver emissions are measured with the transmitter configured and switched off, and not in
      the pauses of a running TDD pattern. The receiver must stay on in that state, which the bench
      cannot check.
    text_ja: 副次的に発する電波は、TDD動作中の送信休止期間ではなく、送信装置を設定した上で送信を停止して測定します。この状態で受信装置が動作している必要がありますが、測定系ではこれを確認できません。
