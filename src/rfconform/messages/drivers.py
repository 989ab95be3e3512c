"""The Japanese for what the shipped drivers say. They cannot import it, so the English is the key.

A test holds the two together. What a lab's own driver says is quoted as it is.
"""

_LINK = (
    "Remedy: check its power, cable and address, that no other program is connected to it, and "
    "that it ends its replies with LF. If it is only slow, or is aligning itself, wait or raise "
    "its timeout in the bench file."
)
_LINK_JA = (
    "電源、ケーブル及びアドレス、他のプログラムが接続していないこと、"
    "並びに応答の終端がLFであることを確認してください。応答が遅いだけの場合や"
    "アライメント中の場合は、しばらく待つか、ベンチファイルの timeout を長くしてください。"
)

JAPANESE = {
    "{model} at {resource} {problem}. Remedy: {remedy}.": (
        "{model}（「{resource}」）：{problem}。{remedy}。"
    ),
    "{model} at {resource} reported {errors} after {command}. Remedy: check that its "
    "model and options allow this, and the bench file's driver and set-up commands.": (
        "{model}（「{resource}」）が、「{command}」に対してエラー「{errors}」を返しました。"
        "機種とオプションが対応していること、"
        "並びにベンチファイルのドライバ及び設定コマンドを確認してください。"
    ),
    "{resource} reports errors without end, such as {error}. Remedy: mend that fault, or "
    "restart the instrument.": (
        "「{resource}」が「{error}」などのエラーを返し続けています。原因を取り除くか、"
        "測定器を再起動してください。"
    ),
    "{resource} answered {command} with {reply}, which does not fit. Remedy: check that "
    "this is its SCPI port, and that nobody else uses it.": (
        "「{resource}」が、「{command}」に対して不適切な応答「{reply}」を返しました。"
        "SCPIのポートであること、及び他から使用されていないことを確認してください。"
    ),
    "{resource} failed at {command}: {cause}. " + _LINK: (
        "「{resource}」との通信が「{command}」で失敗しました：{cause}。" + _LINK_JA
    ),
    "{resource} does not answer: {cause}. " + _LINK: (
        "「{resource}」が応答しません：{cause}。" + _LINK_JA
    ),
    "no answer within {timeout_s:g} s": "{timeout_s} s 以内に応答がありません",
    "the instrument closed the connection": "測定器が接続を切断しました",
    "{resource} answered *IDN? with {reply}, which is no identity. Remedy: give its SCPI "
    "port, which is often 5025. A telnet port, such as 23 or 5023, sends a greeting and "
    "prompts.": (
        "「{resource}」の *IDN? への応答「{reply}」は識別情報ではありません。"
        "SCPIのポート（多くは 5025）を指定してください。23 や 5023 などの Telnet のポートは、"
        "接続メッセージとプロンプトを返します。"
    ),
    "it was {model} {serial}, but now answers as {reply}. Remedy: give each instrument a "
    "fixed address, and run again.": (
        "測定器は「{model}」（「{serial}」）でしたが、現在は「{reply}」と応答しています。"
        "各測定器のアドレスを固定し、再度実行してください。"
    ),
    "the VISA library {library} cannot be loaded ({error}). Remedy: correct visa_library "
    "in the bench file, or leave it out to use pyvisa-py.": (
        "VISAライブラリ「{library}」を読み込めません：「{error}」。"
        "ベンチファイルの visa_library を修正するか、削除して pyvisa-py を使用してください。"
    ),
    "it cannot be opened ({error}). Remedy: check the resource's spelling. GPIB, USB and "
    "serial ports need a VISA library or a further package.": (
        "測定器に接続できません：「{error}」。リソース名を確認してください。GPIB、"
        "USB及びシリアルポートには、VISAライブラリ又は追加のパッケージが必要です。"
    ),
    "{command} cannot be sent as one SCPI message. Remedy: use printable ASCII on a single line.": (
        "「{command}」は1つのSCPIメッセージとして送信できません。"
        "印字可能なASCII文字で1行に記述してください。"
    ),
    "{name} cannot be sent as a name. Remedy: use ASCII letters, digits and plain "
    "punctuation, without quotes or ';'.": (
        "「{name}」は名前として送信できません。"
        "ASCIIの英数字と記号（引用符とセミコロンを除く）を使用してください。"
    ),
    "The instrument answered {reply} where a number was due. Remedy: check that it is in "
    "its SCPI language and shows no fault.": (
        "測定器が、数値ではなく「{reply}」と応答しました。リモート言語がSCPIであること、"
        "及び異常の表示がないことを確認してください。"
    ),
    "refused to go back to its usual state ({errors})": "通常の状態に戻せません：「{errors}」",
    "check its display, input coupling and automatic alignment": (
        "画面表示、入力結合及び自動アライメントの設定を確認してください"
    ),
    "does not answer {query}, so a correction may be on and shift its readings": (
        "「{query}」に応答しないため、補正が有効で測定値がずれている可能性があります"
    ),
    "check on the instrument that this correction is off": (
        "この補正が無効であることを測定器で確認してください"
    ),
    "did not take or keep a setting: {query} gives {reply}, not {wanted}": (
        "設定が反映又は保持されていません。「{query}」の応答は「{wanted}」ではなく「{reply}」です"
    ),
    "check the bench file's set-up commands, and that nobody else is operating it": (
        "ベンチファイルの設定コマンドと、他から操作されていないことを確認してください"
    ),
    # Analyzers
    "has no I/Q capture in its driver": "ドライバがI/Q波形の取込みに対応していません",
    "leave the tests that need I/Q out of the plan": (
        "I/Q波形を必要とする試験を試験計画から除いてください"
    ),
    "marks its I/Q record as uncalibrated": "I/Q波形を未校正と表示しています",
    "let it warm up, and align it": "ウォームアップの後、アライメントを実行してください",
    "cannot sweep in zero span": "ゼロスパンで掃引できません",
    "cannot sweep in zero span with no sweep time": (
        "掃引時間の指定がないゼロスパンでは掃引できません"
    ),
    "cannot sweep {start_hz:g} to {stop_hz:g} Hz: it ends at {max_hz:g} Hz": (
        "{start_hz}～{stop_hz} Hz を掃引できません（上限 {max_hz} Hz）"
    ),
    "cannot sweep for {time_s:g} s: its longest is {most_s:g} s": (
        "掃引時間を {time_s} s にできません（最長 {most_s} s）"
    ),
    "cannot sweep with a preamplifier: it has none": "プリアンプを搭載していません",
    "cannot sweep with a reference level of {level_dbm:g} dBm": (
        "基準レベルを {level_dbm} dBm にできません"
    ),
    "cannot sweep with {setting} {value:g}: it has {least:g} to {most:g}": (
        "「{setting}」を {value} にできません（設定範囲 {least}～{most}）"
    ),
    "use an analyzer that can": "対応するアナライザを使用してください",
    "gave an I/Q record that {fault}": "I/Q波形に異常があります（{fault}）",
    "check its I/Q options": "I/Q解析のオプションを確認してください",
    "gave a trace that {fault}": "トレースに異常があります（{fault}）",
    "it marks as not measured": "未測定と表示",
    "has {points:d} points instead of {wanted:d}": "点数が {wanted} ではなく {points}",
    "holds values that are not levels ({least:g} to {most:g})": (
        "レベルとしてあり得ない値 {least}～{most}"
    ),
    "is flat, as if cleared": "消去されたように平坦",
    "is stale: it equals the one before": "前回と同一で未更新",
    "has {rate_hz:g} samples a second, too few for {width_hz:g} Hz": (
        "サンプリング周波数 {rate_hz} Hz が帯域幅 {width_hz} Hz に対して不足"
    ),
    "lasts {time_s:g} s instead of {wanted_s:g} s": "長さが {wanted_s} s ではなく {time_s} s",
    "holds values that are not samples": "サンプルとしてあり得ない値",
    "check that it sweeps freely, and that nobody else is operating it": (
        "フリーランで掃引していること、及び他から操作されていないことを確認してください"
    ),
    "did not take a setting: {setting} is {value:g}, not {wanted:g}": (
        "設定が反映されていません。「{setting}」は {wanted} ではなく {value} です"
    ),
    "did not take a setting: the VBW is {vbw_hz:g} Hz, which is less than the RBW": (
        "設定が反映されていません。ビデオ帯域幅 {vbw_hz} Hz が分解能帯域幅より狭くなっています"
    ),
    "check its options, and that nobody else is operating it": (
        "オプションと、他から操作されていないことを確認してください"
    ),
    "reports that its frequency reference or an oscillator is unlocked or cold": (
        "基準周波数又は発振器がアンロック状態か、ウォームアップ中です"
    ),
    "check its reference cable and the source of that reference, and let it warm up": (
        "基準信号のケーブルと信号源を確認し、ウォームアップしてください"
    ),
    "reports that an alignment failed or was skipped": "アライメントが失敗したか、省略されました",
    "switch off every signal at its input and run its full alignment; if the message "
    "stays, have it serviced": (
        "入力信号をすべて停止し、全項目のアライメントを実行してください。"
        "解消しない場合は修理を依頼してください"
    ),
    "gave a sample time of {time_s:g} s": "サンプル間隔が {time_s} s と応答しました",
    "check its I/Q Analyzer mode": "I/Qアナライザモードを確認してください",
    "does not list its options, so it is taken to have no preamplifier": (
        "オプションの一覧を取得できないため、プリアンプはないものとみなします"
    ),
    "if you need that, update its firmware": "必要な場合はファームウェアを更新してください",
    "does not tell whether its reference is locked": "基準周波数の同期状態を取得できません",
    "check that on its screen": "画面で確認してください",
    "has recorded no I/Q data": "I/Q波形が記録されていません",
    "check that its trigger runs freely": "トリガがフリーランであることを確認してください",
    "does not let all of its transducer factors be checked, so one may shift its readings": (
        "トランスデューサ係数の一部を確認できないため、測定値がずれている可能性があります"
    ),
    "check on its screen that no transducer is on": (
        "トランスデューサがすべて無効であることを画面で確認してください"
    ),
    "captures only the middle {got_mhz:g} MHz of {wanted_mhz:g} MHz as I/Q": (
        "I/Q波形は、{wanted_mhz} MHz のうち中央の {got_mhz} MHz のみ取り込めます"
    ),
    "{problem}, which is too little": "{problem}が、これでは足りません",
    "for all of it, use an analyzer with option {option}": (
        "全体を取り込むには、オプション {option} を備えたアナライザを使用してください"
    ),
    "for all of it, use an analyzer with more bandwidth": (
        "全体を取り込むには、解析帯域幅の広いアナライザを使用してください"
    ),
    "cannot capture I/Q ({errors})": "I/Q波形を取り込めません：「{errors}」",
    "it needs {option}; without that, leave the tests that need I/Q out of the plan": (
        "{option}が必要です。ない場合は、I/Q波形を必要とする試験を試験計画から除いてください"
    ),
    "its Signal Analyzer application, which on an MS2830A is option 006 or 005": (
        "シグナルアナライザ機能（MS2830A ではオプション 006 又は 005）"
    ),
    "its I/Q Analyzer (Basic) mode": "I/Qアナライザ（Basic）モード",
    # Generators
    "has tripped its reverse power protection": "逆電力保護が作動しました",
    "put an isolator or more attenuation at its output, then reset the protection": (
        "出力にアイソレータ又は減衰器を追加してから、保護を解除してください"
    ),
    "has been given no signal to play": "出力する信号が指定されていません",
    "call play() first": "先に play() を呼び出してください",
    "RF may still be ON: switch it off by hand. {why}": (
        "RF出力が停止していないおそれがあります。手動で停止してください。{why}"
    ),
    "RF may still be ON. {why}": "RF出力が停止していないおそれがあります。{why}",
    "still has RF ON ({reply})": "RF出力がオンのままです（応答「{reply}」）",
    "switch it off by hand": "手動で停止してください",
    "does not report when its reverse power protection trips": "逆電力保護の作動を通知しません",
    "leave verify_interferer on, so that the analyzer confirms the interferer": (
        "アナライザで妨害波を確認できるよう、verify_interferer は有効のままにしてください"
    ),
    "cannot give {level_dbm:g} dBm at {at_hz:g} Hz: it reaches {most_dbm:g} dBm, from "
    "{low_hz:g} to {high_hz:g} Hz": (
        "{at_hz} Hz で {level_dbm} dBm を出力できません（{low_hz}～{high_hz} Hz、"
        "最大 {most_dbm} dBm）"
    ),
    "check its level limit, or use an amplifier or another generator": (
        "出力レベルの上限設定を確認するか、増幅器又は別の信号発生器を使用してください"
    ),
    "cannot play {name}, {samples:d} samples at {rate_mhz:g} MSa/s: {error}": (
        "波形「{name}」（{rate_mhz} MSa/s、{samples} サンプル）を再生できません：「{error}」"
    ),
    "check the rate and memory of its baseband option; where one signal spans two "
    "interferers, use two generators and a combiner": (
        "ベースバンドオプションのサンプリング周波数とメモリ容量を確認してください。"
        "1つの信号で2波の妨害波を出力している場合は、信号発生器2台と合成器を使用してください"
    ),
    "is set to {level_dbm:g} dBm instead of {wanted_dbm:g} dBm": (
        "設定レベルが {wanted_dbm} dBm ではなく {level_dbm} dBm です"
    ),
    "check its level limit, or use an amplifier": (
        "出力レベルの上限設定を確認するか、増幅器を使用してください"
    ),
    "The waveform {name} is empty or over full scale. Remedy: scale it to a peak "
    "magnitude of at most 1.": (
        "波形「{name}」が空であるか、フルスケールを超えています。ピーク振幅を1以下にしてください。"
    ),
    "is unleveled at {level_dbm:g} dBm": (
        "{level_dbm} dBm で出力レベルを維持できません（UNLEVEL）"
    ),
    "use an amplifier, or less loss": "増幅器を使用するか、損失を小さくしてください",
    "reports that its reference or synthesizer is unlocked": (
        "基準周波数又はシンセサイザがアンロック状態です"
    ),
    "check its reference cable": "基準信号のケーブルを確認してください",
    "reports that its I/Q calibration failed": "I/Q校正が失敗しています",
    "calibrate its I/Q again": "I/Q校正を再度実行してください",
    "gives {level_dbm:g} dBm instead of {wanted_dbm:g} dBm": (
        "出力レベルが {wanted_dbm} dBm ではなく {level_dbm} dBm です"
    ),
    "see on its screen whether it is limited, unleveled or tripped": (
        "レベル制限、レベル異常又は保護の作動がないか、画面で確認してください"
    ),
    "takes no uploads, and the bench file names no pattern for {name}": (
        "波形を転送できない機種ですが、ベンチファイルに「{name}」のパターンの指定がありません"
    ),
    "store one with IQproducer, and give its package and name under the generator's "
    "patterns, as {name}: [package, pattern]": (
        "IQproducer で波形を保存し、信号発生器の patterns の「{name}」に、"
        "パッケージ名とパターン名を記載してください"
    ),
    "clips: the signal peaks at {peak_dbm:g} dBm, over its {limit_dbm:g} dBm limit": (
        "信号のピーク {peak_dbm} dBm が上限 {limit_dbm} dBm を超え、クリップしています"
    ),
    "raise the level limit if that is safe, or use an amplifier": (
        "安全であれば出力レベルの上限を上げるか、増幅器を使用してください"
    ),
    "has a standing fault: {error}": "異常が続いています：「{error}」",
    "mend it; if unleveled, use an amplifier": (
        "原因を取り除いてください。出力レベルが不足する場合は、増幅器を使用してください"
    ),
    # Power sensors and switches
    "could not be zeroed": "ゼロ調整に失敗しました",
    "switch off every signal that reaches it": "入力信号をすべて停止してください",
    "does not reach {at_hz:g} Hz ({error})": "{at_hz} Hz に対応していません：「{error}」",
    "use a sensor that does": "対応するセンサを使用してください",
    "is overloaded, or doubts its reading": "過入力であるか、測定値が不確かです",
    "put more loss before it": "入力の前の損失を増やしてください",
    "needs to be zeroed": "ゼロ調整が必要です",
    "zero it with no signal applied": "無信号の状態でゼロ調整を行ってください",
    "applies a stored S-parameter correction, so it reads the power ahead of the "
    "attenuator or coupler that this describes": (
        "内蔵のSパラメータ補正が有効なため、補正対象の減衰器又は結合器の手前の電力を示します"
    ),
    "keep that part on the sensor and leave it out of the stated loss, or add '{query} OFF' "
    "to the sensor's setup": (
        "その部品をセンサに付けたまま損失の記載から除くか、"
        "センサの setup に「{query} OFF」を追加してください"
    ),
    "did not finish {command}": "「{command}」が完了しません",
    "cannot be set to {setting}": "「{setting}」に設定できません",
    "give a channel list such as (@101,203), or steps: open (@101) close (@102)": (
        "(@101,203) のようなチャネルリスト、"
        "又は「open (@101) close (@102)」のような手順を指定してください"
    ),
    "did not close {channels}: it reads {reply}": (
        "接点「{channels}」が閉じません（応答「{reply}」）"
    ),
    "did not open {channels}: it reads {reply}": (
        "接点「{channels}」が開きません（応答「{reply}」）"
    ),
    "check the relay, its supply, and that the channels do not exclude each other": (
        "リレーとその電源、及びチャネルが排他でないことを確認してください"
    ),
}
