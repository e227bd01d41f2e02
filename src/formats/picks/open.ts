import { type Bytes, extensionOf } from '../bytes.js';
import { isMatlab5 } from '../containers/matlab.js';
import { badFile } from '../stored-array.js';
import { looksLikeText, readText } from '../text/decode.js';
import { Rows } from '../text/rows.js';
import { checkPickList, type PickList } from './list.js';
import { readMatlabPicks } from './matlab.js';
import { isSgt, readSgt } from './sgt.js';
import { readPickTable, type StationLists } from './table.js';

/** Picks in any format, checked. */
export async function parsePicks(path: string, bytes: Bytes, lists: StationLists): Promise<PickList> {
  let list: PickList;
  if (isMatlab5(bytes)) list = await readMatlabPicks(bytes);
  else if (bytes.size > 0 && !looksLikeText(bytes))
    throw badFile('This is no .sgt file, table of picks or MATLAB 5 file.');
  else {
    const rows = new Rows(readText(bytes).text);
    list = extensionOf(path) === '.sgt' || isSgt(rows) ? readSgt(rows) : readPickTable(rows, lists);
  }
  if (list.format !== 'table' && (lists.source ?? lists.receiver))
    throw badFile("This file has its stations' positions, so it takes no list of them.");
  checkPickList(list);
  return list;
}
