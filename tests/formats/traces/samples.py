"""One small spectrum in every layout: −60.5, −20.25 and −70.125 dBm at 2100, 2140 and 2180 MHz."""

FREQUENCY_HZ = [2100e6, 2140e6, 2180e6]
LEVEL_DBM = [-60.5, -20.25, -70.125]

KEYSIGHT = """\
AllTrace
Swept SA
A.30.05,N9030B
550 B1X ,01
Number of Points,3
Sweep Time,0.25
Start Frequency,2100000000
Stop Frequency,2180000000
Average Type,Power(RMS)
RBW,100000
RBW Filter,Gaussian
RBW Filter BW,3dB
VBW,300000
RF Coupling,AC
Attenuation,14
Ref Level Offset,10
External Gain,-30
Trace Type,Clearwrite,Average
Detector,Normal,Average
Trace Math,Off,Off
Trace Name,Trace1,Trace2
X Axis Units,Hz
Y Axis Units,dBm
DATA
2100000000,-1000,-60.5
2140000000,-1000,-20.25
2180000000,-1000,-70.125
"""

FIELDFOX = """\
! FILETYPE CSV
! VERSION 1.0,1
! NAME Keysight Technologies
! MODEL N9918B
! SERIAL MY001
! FIRMWARE_VERSION A.12.00
! CORRECTION
! DATA Freq,SA Blank,SA Min Hold
! FREQ UNIT MHz
! DATA UNIT dBm
BEGIN
2100,0,-60.5
2140,0,-20.25
2180,0,-70.125
END
"""

ROHDE_SCHWARZ = """\
Type;FSW-26;
Version;4.80;
Mode;ANALYZER;
Transducer;ON;
Start;2080000000.000000;Hz
Stop;2200000000.000000;Hz
Level Offset;40.500000;dB
Rf Att;10.000000;dB
El Att;4.000000;dB
RBW;100000.000000;Hz
SWT;0.250000;s
x-Unit;Hz;
y-Unit;dBm;
Trace;1;
Trace Mode;BLANK;
Trace;3;
Trace Mode;CLR/WRITE;
Detector;AUTOPEAK;
Values;3;
2100000000;-60.5;-90.5
2140000000;-20.25;-91.5
2180000000;-70.125;-92.5
"""

ROHDE_SCHWARZ_HANDHELD = """\
Name;Sweep;
Instrument;FSH4 - 100001/004;
Firmware Version;V3.00;
Instrument Mode;Spectrum;
Center Frequency;2140000000;Hz
Span;80000000;Hz
Ref Offset;0,0;dB
RF Attenuator;14;dB
RF Input;50 Ohm;
RBW;100;kHz
SWT;250;ms
Trace Mode;Clear / Write;
Trace Detector;RMS;
Primary Transducer;- - -;
Secondary Transducer;- - -;

Freq. [Hz];Magnitude [dBµV];
2100000000;46,4897;
2140000000;86,7397;
2180000000;36,8647;
"""

ANRITSU = """\
"Model","MS2840A"
"Trace-B",2100000000,2180000000
"RBW",100000
"Positive",3
"Wave Data"
-60.5
-20.25
-70.125
"""

ANRITSU_HANDHELD = """\
<ANRITSU>
MODEL=MS2720T
SN=0012
APP_VER=V7.00
# Begin TRACE A Setup
UNITS=0.000000
RBW=0.100000
INPUT_ATTEN=15.000000
START_FREQ=2100.000000
STOP_FREQ=2180.000000
UI_DATA_POINTS=3.000000
# Setup Done
# Begin TRACE A Data
P_0=-60.500000 , 2100.000000 MHz
P_1=-20.250000 , 2140.000000 MHz
P_2=-70.125000 , 2180.000000 MHz
# Data Done
"""

TEKTRONIX = """\
Spectrum,1/5/2026 9:00:00 AM
[Global Parameters]
RF Attenuation,14,dB
[Markers]
[Marker M0]
Trace 2,-3.5,,dBm
[Parameters]
Resolution Bandwidth,100000,Hz
RBW Window Type,Kaiser,
[Trace Parameters]
Trace 1
Detection,-Peak,
[Trace Parameters]
Trace 2
Function,MaxHold,
Detection,AverageVRMS,
[Results]
Marker Power ENBW,105000.5,Hz,-1,-1
[Traces]
[Trace]
Trace 2,,dBm,-1,-1
NumberPoints,3
XStart,2100000000,Hz
XStop,2180000000,Hz
-60.5,2100000000
-20.25,2140000000
-70.125,2180000000
"""

TEKTRONIX_EMC = """\
EMC-EMI 1,1/5/2026 09:00:00
[Global Parameters]
Actual RF Attenuation,14,dB
[Parameters]
RBW,,120000,Hz,
[Trace Parameters]
Scan1
Trace Description,Scan1 CISPR +Pk,
Detector Type,QuasiPeak,
[Results]
1,C,2140000000,Hz,86.7,dBuV
[Traces]
[Trace]
Scan1 ,,dBuV,0,0.5
NumberPoints,3
XUnits,Hz
2100000000,46.4897
2140000000,86.7397
2180000000,36.8647
"""

RIGOL = """\
Trace2,
Freq,,Amp,,
   2100000000,Hz,    -60.5, dBm,
   2140000000,Hz,   -20.25, dBm,
   2180000000,Hz,  -70.125, dBm,
"""

SIGLENT = """\
Machine Module,SSA3032X,1.2.9
Y Axis Unit,dBm
Impedance,50
Number of Points,3
Attenuation,14.000000,Auto
Sweep Time,250000.000000,Auto
Start Frequency,+2.100000000E+09
Stop Frequency,+2.180000000E+09
Average Type,Log Pwr
RBW,100000.000000,Manual
Trace Math,OFF
Trace Name,Trace A
Trace Type,Blank
Trace Name,Trace B
Trace Type,Average
Trace Detector,Video Avg
Trace Data
2100000000,-60.5
2140000000,-20.25
2180000000,-70.125
Trace Name,Trace C
Trace Type,Blank
"""

ESA = """\
 05/01/26   09:00:00,C:\\TRACE007.CSV
Model:                   ,E4407B
Serial Number:           ,US001
Center Frequency:        ,2140000000,Hz
Span:                    ,80000000,Hz
Resolution Bandwidth:    ,100000,Hz
Reference Level:         ,1.00000e+01,dBm
Sweep Time:              ,2.50000e-01,Sec
Num Points:              ,0003

,Trace 1,Trace 2
Hz,dBm,dBm
2100000000.000, -2.14748e+03,-60.5
2140000000.000, -2.14748e+03,-20.25
2180000000.000, -2.14748e+03,-70.125
"""

PAIRS_IN_A_ROW = """\
Ref,10.00dBm,Ref Offset,2.500000
Start Freq,2100000000.000000,Stop Freq,2180000000.000000
VBW,30000.000000,MAN,RBW,100000.000000,AUTO
Attenuation,14,MAN
PSD Mode,OFF
Trace Data:(Unit:dBm)
Frequency(Hz),Trace1(VIEW),
2100000000.000000,-60.5,
2140000000.000000,-20.25,
2180000000.000000,-70.125,
"""

LIKE_SIGLENT = """\
Machine Module,N9344C,CN001
MCU Version,A.01.02
Y Axis Unit,dBm
Number of Points,3
Sweep Time(s),0.25,AUTO
Start Frequency,+2.1e+09
Stop Frequency,+2.18e+09
RBW,+1.0e+05,MAN
Apply Corrections,ON
Trace Name,Trace1,
Trace Type,Max Hold,
Trace Detector,Pos Peak,
Trace Data
2100000000,-60.5,
2140000000,-20.25,
2180000000,-70.125,
"""

A_LAB_S_OWN = """\
Start Frequency: 2100 MHz
Stop Frequency: 2180 MHz
Reference Level: 100dBuV
RBW: 100 kHz   VBW: 300 kHz
Detector = RMS
Sweep Time (ms): 250
Sweep Count: 16
Points: 3
1,2100,46.4897
2,2140,86.7397
3,2180,36.8647
"""

TWO_COLUMNS = "2100000000, -60.5\n2140000000, -20.25\n2180000000, -70.125\n"

SAMPLES = {name: text for name, text in list(globals().items()) if name.isupper() and "\n" in text}
