import { CHANNEL } from './channel.js';

const channel = new BroadcastChannel(CHANNEL);
const state = new URLSearchParams(location.search).get('state');
channel.onmessage = ({ data }) => data === state && close();
channel.postMessage(location.search);
// The code is not to stay in the browser's history.
history.replaceState(null, '', location.pathname);
